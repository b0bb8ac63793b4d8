"""Writes expected.txt from models.txt. Needs pyhf 0.7.6, numpy below 2.3 and iminuit, as from conda-forge."""

import pathlib

import numpy
import pyhf
from scipy.optimize import brentq

FOLDER = pathlib.Path(__file__).parent
CONFIDENCE = 0.9


def modifier(word, bins, parameters):
    """pyhf's linear changes are histosys with code0, and lumi."""
    name, size = word.replace("~", "=").split("=")
    if size == "free":
        return {"name": name, "type": "normfactor", "data": None}
    if name == "exposure":
        parameters["lumi"] = {"auxdata": [1], "sigmas": [float(size)], "inits": [1], "bounds": [[0.01, 3]]}
        return {"name": "lumi", "type": "lumi", "data": None}
    change = float(size) * bins * (numpy.linspace(-0.5, 0.5, len(bins)) if "~" in word else 1)
    return {"name": name, "type": "histosys", "data": {"hi_data": list(bins + change), "lo_data": list(bins - change)}}


def build(lines):
    channels, counts, parameters = [], [], {}
    for line in lines:
        numbers, _, uncertain = line.partition("|")
        kind, bins = numbers.split()[0], numpy.array(numbers.split()[1:], dtype=float)
        if kind == "channel":
            channels.append({"name": f"channel{len(channels)}", "samples": []})
            counts += list(bins)
            continue
        # The signal is fitted in units of the root of the counts, which keeps the minimiser in its range.
        bins = bins * (counts[0] ** 0.5 if kind == "signal" else 1)
        modifiers = [modifier(word, bins, parameters) for word in uncertain.split()]
        modifiers += [{"name": "mu", "type": "normfactor", "data": None}] * (kind == "signal")
        samples = channels[-1]["samples"]
        samples.append({"name": f"sample{len(samples)}", "data": list(bins), "modifiers": modifiers})
    parameters["mu"] = {"bounds": [[0, 100]]}
    spec = {"channels": channels, "parameters": [{"name": name, **rest} for name, rest in parameters.items()]}
    model = pyhf.Model(spec, poi_name="mu", modifier_settings={"histosys": {"interpcode": "code0"}})
    return model, counts + model.config.auxdata, counts[0] ** 0.5


def results(model, data, unit):
    def limit(pick):
        def excess(mu):
            return pick(pyhf.infer.hypotest(mu, data, model, return_expected_set=True)) - (1 - CONFIDENCE)

        return unit * brentq(excess, 0.2, 60, rtol=1e-5)

    # SciPy's minimiser stops short with millions of events.
    minuit = pyhf.optimize.minuit_optimizer(tolerance=0.01, strategy=2)
    pyhf.set_backend("numpy", minuit if data[0] > 1e5 else pyhf.optimize.scipy_optimizer(tolerance=1e-9))
    best = pyhf.infer.mle.fit(data, model)
    q0 = pyhf.infer.test_statistics.q0(0, data, model, *settings(model))
    yield "signal", unit * best[model.config.poi_index]
    for name in model.config.par_order:
        value = best[model.config.par_slice(name)][0]
        if name == "lumi":
            yield "exposure", (value - 1) / model.config.param_set(name).sigmas[0]
        elif name != "mu":
            yield name, value
    yield "significance", q0**0.5
    yield "limit", limit(lambda cls: cls[0])
    for band in range(5):
        yield f"limit{band - 2:+d}", limit(lambda cls: cls[1][band])


def settings(model):
    return model.config.suggested_init(), model.config.suggested_bounds(), model.config.suggested_fixed()


def main():
    text = "".join(line for line in open(FOLDER / "models.txt") if not line.startswith("#"))
    with open(FOLDER / "expected.txt", "w") as out:
        for block in text.split("model ")[1:]:
            name, *lines = block.splitlines()
            for key, value in results(*build(lines)):
                out.write(f"{name} {key} {float(value):.6g}\n")


main()
