"""Writes one list of events with h5py, pandas, pyarrow, uproot, NumPy and openpyxl, over their options.

    python write_tables.py FOLDER
"""
import datetime
import itertools
import sys
import warnings

import h5py
import hdf5plugin
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet
import uproot

from manifest import ORIGIN, Manifest

warnings.simplefilter("ignore")
MANY, FEW = 140_000, 60
out = Manifest(sys.argv[1], MANY)
energy, fine, time = np.array(out.energy), np.array(out.fine), np.array(out.time)
detector = np.array(out.detector, dtype=object)
encoded = np.array([name.encode() for name in out.detector])
numbers = itertools.count()


def add(kind, ending, rows, *more, **keys):
    return out.add(f"{kind}-{next(numbers)}.{ending}", rows, *more, **keys)


def hdf5(kind, rows=FEW, columns="energy time", version="earliest", file_options=None, **keys):
    return h5py.File(add("h5py-" + kind, "h5", rows, columns, **keys), "w", libver=version, **(file_options or {}))


def write_hdf5_chunks():
    filters = [{}, {"compression": "gzip"}, {"compression": "lzf"}, hdf5plugin.LZ4(), hdf5plugin.LZ4(nbytes=512), hdf5plugin.Zstd(),
               hdf5plugin.BZip2(), *(hdf5plugin.Bitshuffle(nelems, cname=codec) for nelems in (0, 64) for codec in ("none", "lz4", "zstd"))]
    layouts = [(FEW, 16, FEW), (FEW, FEW, FEW), (3001, 7, None), (3001, 2, 9000), (6000, 2999, 6000)]
    for version, options, (rows, chunk, largest), checked in itertools.product(("earliest", "latest"), filters, layouts, (False, True)):
        with hdf5("chunks", rows, "fine time", version) as f:
            for name, values in (("energy", fine), ("time", time.astype("u4"))):
                f.create_dataset(name, data=values[:rows], chunks=(chunk,), maxshape=(largest,), shuffle=checked, fletcher32=checked, **options)
    # So many chunks fill the pages of an array that can grow.
    with hdf5("pages", MANY, "energy", "latest") as f:
        f.create_dataset("energy", data=energy, chunks=(1,), maxshape=(None,))
    for version, largest in itertools.product(("earliest", "latest"), ((900, 1), (None, 3), (900, None), (None, None))):
        with hdf5("axes", 900, "energy", version) as f:
            f.create_dataset("energy", data=energy[:900, None], chunks=(7, 1), maxshape=largest, compression="gzip")
            f["other"] = [1]
    for version, largest in itertools.product(("earliest", "latest"), (FEW, None)):
        with hdf5("unwritten", FEW, "energy", version) as f:
            values = f.create_dataset("energy", (FEW,), "f8", chunks=(1,), maxshape=(largest,), fillvalue=energy[9])
            values[:9], values[10:] = energy[:9], energy[10:FEW]
    for name, options in (("szip", {"compression": "szip"}), ("scaleoffset", {"scaleoffset": 3}), ("blosc", hdf5plugin.Blosc()), ("zfp", hdf5plugin.Zfp())):
        with hdf5("filter", refusal=name) as f:
            f.create_dataset("energy", data=energy[:FEW], **options)


def write_hdf5_types():
    e, t = energy[:FEW], time[:FEW]
    names = sorted(set(out.detector))
    coded = np.array([names.index(each) - 1 for each in detector[:FEW]], h5py.enum_dtype({name: i - 1 for i, name in enumerate(names)}, "i1"))
    for version in ("earliest", "v110", "latest"):
        for real, whole in (("<f2", "<i8"), (">f4", ">u4"), (">f8", "<f8")):
            with hdf5("types", version=version) as f:
                f["energy"], f["time"] = e.astype(real), t.astype(whole)
        for labels in (encoded[:FEW], detector[:FEW].astype(h5py.string_dtype()), coded):
            with hdf5("labels", columns="energy time detector", version=version, file_options={"userblock_size": 512}) as f:
                f["energy"], f["time"], f["detector"] = e, t, labels
            with hdf5("records", columns="energy time detector", version=version) as f:
                kind = np.dtype([("hits", "f4", (3,)), ("hit", [("energy", "f4")]), ("detector", labels.dtype), ("time", "i8")], align=True)
                records = np.zeros(FEW, kind)
                records["hit"]["energy"], records["time"], records["detector"] = e, t, labels
                f["kind"] = kind
                f.create_dataset("events", data=records, dtype=f["kind"], chunks=(25,))
        with hdf5("many", version=version, file_options={"track_order": True}) as f:
            for i in range(40):
                f[f"other{i}"] = e
            f["time"] = t.astype("M8[s]").astype(h5py.opaque_dtype(np.dtype("M8[s]")))
            f["energy"] = 1000 * e
            f["energy"].attrs.update({f"note{i}": i for i in range(20)} | {"UNITS": "eV"})
        with hdf5("links", columns="energy time detector", version=version) as f:
            f["events/energy"], f["events/raw/t"], f["names"] = e, t, encoded[:FEW]
            f["events/time"], f["events/detector"] = h5py.SoftLink("raw/t"), h5py.SoftLink("/names")
            f["events/lost"], f["events/loop"] = h5py.SoftLink("/nowhere"), f["events"]
        for link, words in ((h5py.SoftLink("/nowhere"), "not there"), (h5py.SoftLink("detector"), "not there"), (h5py.ExternalLink("b.h5", "x"), "b.h5")):
            with hdf5("link", version=version, refusal=words) as f:
                f["energy"], f["detector"] = e, link
    for name, refusal in (("other", ""), ("time", "virtual")):
        with hdf5("virtual", columns="energy", version="latest", refusal=refusal) as f:
            f["energy"] = e
            layout = h5py.VirtualLayout((FEW,), "f8")
            layout[:] = h5py.VirtualSource(f["energy"])
            f.create_virtual_dataset(name, layout)
    for kind, words in ((h5py.vlen_dtype("f8"), "one number"), ("longdouble", "floats other"), (h5py.ref_dtype, "references")):
        with hdf5("type", refusal=words) as f:
            f.create_dataset("energy", (FEW,), kind)


def write_hdf5_attributes():
    e, t = energy[:FEW], time[:FEW]
    for name, values, attributes, refusal in (
            ("energy", 1000 * e, {"units": np.array([b"eV"])}, ""), ("energy", 1000 * e, {"Unit": np.bytes_("eV")}, ""),
            ("energy_eV", 1000 * e, {"units": "eV"}, ""), ("energy", (8 * e - 8).astype("i2"), {"scale_factor": 0.125, "add_offset": 1.0}, ""),
            ("energy_keV", e, {"units": "eV"}, "another in its name"), ("energy", e, {"units": "eV", "Unit": "keV"}, "several units"),
            ("energy", e, {"scale": 0.5}, "'scale'"), ("energy", e, {"_FillValue": e[3]}, "is empty")):
        with hdf5("attributes", refusal=refusal) as f:
            f[name], f["time"] = values, 1000 * (t - ORIGIN)
            f[name].attrs.update(attributes)
            f["time"].attrs["units"] = "milliseconds since 2020-01-01 00:00:00"
    for attributes in ({"units": ["eV", "ms"]}, {"energy_unit": "eV", "time_units": "ms"}):
        with hdf5("attributes") as f:
            f["events"] = np.rec.fromarrays([1000 * e, 1000 * t], names="energy,time")
            f["events"].attrs.update(attributes)
    with hdf5("attributes") as f:
        f["energy"], f["time"], f.attrs["units"] = 1000 * e, t, "eV"


def frames(rows):
    """The same events, with their times and names in each place and type that pandas has for them."""
    base = pd.DataFrame({"radius": fine[:rows], "energy": energy[:rows], "time": time[:rows], "run": 7,
                         "note": pd.Series(["x"] * rows, dtype=object), "detector": pd.Series(detector[:rows], dtype=object)})
    stamps = pd.to_datetime(base.time, unit="s")
    yield base, "time"
    yield base.assign(time=stamps.dt.as_unit("ns"), detector=base.detector.astype("str")), "time"
    yield base.assign(time=stamps.dt.tz_localize("UTC").dt.tz_convert("Europe/Rome"), energy=base.energy.astype("f4")), "time"
    yield base.assign(time=(stamps - pd.Timestamp("2020-01-01")).dt.as_unit("ms")), "duration"
    yield base.assign(time=stamps).set_index("time"), "time"
    yield base.drop(columns="time").set_index(stamps.values), "time"
    yield base.assign(time=stamps).set_index(["detector", "time"]), "time"
    yield base.astype({"detector": "category"}), "time"


def write_pandas():
    for rows in (FEW, 9000):
        for frame, clock in frames(rows):
            columns = f"energy {clock} detector"
            for form, codec in itertools.product(("fixed", "table", "columns"), (None, "zlib", "bzip2", "blosc")):
                if form != "fixed" or "category" not in map(str, frame.dtypes):
                    frame.to_hdf(add("pandas-" + form, "h5", rows, columns, refusal="blosc" if codec == "blosc" else ""), key="events",
                                 format=form.replace("columns", "table"), data_columns=form == "columns" or None, complib=codec, complevel=5 if codec else 0)
            frame.to_csv(add("pandas", "csv", rows, columns))
            for codec in ("uncompressed", "lz4", "zstd"):
                pa.feather.write_feather(frame, add("feather", "feather", rows, columns), compression=codec, chunksize=rows // 2 + 1)
            for codec, pages, version in (("none", "1.0", "1.0"), ("snappy", "1.0", "2.6"), ("zstd", "2.0", "2.6"), ("gzip", "2.0", "2.4"), ("lz4", "1.0", "2.6")):
                frame.to_parquet(add("parquet", "parquet", rows, columns), compression=codec, data_page_version=pages, version=version, row_group_size=4000)
    holed = pd.DataFrame({"energy": energy[:FEW], "detector": [*detector[:FEW - 1], None]})
    for options in ({}, {"format": "table"}, {"format": "table", "data_columns": True}, {"format": "table", "nan_rep": "none"}):
        holed.to_hdf(add("pandas-missing", "h5", FEW, refusal="detector.* is empty"), key="events", **options)
    for form in ("fixed", "table"):
        pd.Series(energy[:FEW], pd.to_datetime(time[:FEW], unit="s"), name="energy").to_hdf(add("pandas-series", "h5", FEW, "energy time"), key="s", format=form)


def write_arrow():
    for rows, text, codec, opener in itertools.product((FEW, 30_000), (pa.string(), pa.large_string(), pa.string_view(), pa.binary()), (None, "lz4"), (pa.ipc.new_file, pa.ipc.new_stream)):
        table = pa.table({"hits": [[1, 2]] * rows, "where": [{"x": 1.0, "name": "a"}] * rows, "none": pa.nulls(rows), "detector": pa.array(detector[:rows], text),
                          "energy": energy[:rows].astype("f2"), "time": pa.array(time[:rows], pa.timestamp("s"))})
        with opener(add("arrow", "arrow", rows), table.schema, options=pa.ipc.IpcWriteOptions(compression=codec)) as writer:
            writer.write_table(table, max_chunksize=rows * 2 // 3)
    for values, words in ((pa.array([1.0, None]), "is empty"), (pa.array([[1.0]]), "list"), (pa.array([1]).cast(pa.decimal128(22, 2)), "decimal")):
        pa.feather.write_feather(pa.table({"energy": values}), add("arrow", "feather", FEW, refusal=words))


def write_uproot():
    for rows, codec, form in itertools.product((FEW, 30_000), (uproot.ZLIB(0), uproot.ZLIB(1), uproot.LZMA(1), uproot.LZ4(1), uproot.ZSTD(1)), ("mktree", "mkrntuple")):
        for real, whole in (("f4", "u4"), ("f8", "i8")):
            with uproot.recreate(add("uproot-" + form, "root", rows), compression=codec) as f:
                def columns(part):
                    return {"energy": energy[part].astype(real), "ok": energy[part] > 5, "time": time[part].astype(whole), "detector": list(detector[part])}
                getattr(f, form)("run/events", columns(slice(rows // 3))).extend(columns(slice(rows // 3, rows)))
                f["spectrum"] = np.histogram(energy)


def write_numpy():
    for rows, save in itertools.product((FEW, MANY), (np.savez, np.savez_compressed)):
        e, t, names = energy[:rows], time[:rows], detector[:rows].astype("U")
        save(add("numpy", "npz", rows), energy=e, time=t.astype("M8[s]"), detector=names, version=3, waves=np.zeros((rows, 2)))
        titled = np.rec.fromarrays([1000 * e, (t - ORIGIN).astype("m8[s]"), names], [(("The hit's energy [eV]", "energy"), "f4"), ("time", "m8[s]"), ("detector", names.dtype)])
        save(add("numpy", "npz", rows, "energy duration detector"), events=titled)
    np.save(add("numpy", "npy", FEW, "energy duration detector"), titled[:FEW])
    np.savez(add("numpy", "npz", FEW, refusal="pickled"), energy=energy[:FEW], detector=detector[:FEW])


def write_sheets():
    for epoch, shown in itertools.product((1900, 1904), ("yyyy-mm-dd hh:mm:ss", "m/d/yy h:mm", "[h]:mm:ss")):
        book = openpyxl.Workbook()
        book.epoch = datetime.datetime(1904, 1, 1) if epoch == 1904 else book.epoch
        book.create_sheet("Empty")
        sheet = book.active
        sheet.append(["Run 7"])
        sheet.append(["Energy\r\n(eV)", "time", "detector"])
        for row, i in enumerate(range(FEW), 3):
            since = datetime.timedelta(seconds=int(time[i] - ORIGIN))
            sheet.append([1000 * energy[i], since if "[" in shown else datetime.datetime(2020, 1, 1) + since, detector[i]])
            sheet.cell(row, 2).number_format = shown
        for _, same in itertools.groupby(range(FEW), detector.__getitem__):
            rows = list(same)
            sheet.merge_cells(f"C{rows[0] + 3}:C{rows[-1] + 3}")
        sheet["F9"] = "a note, with 1,5 commas"
        book.save(add("openpyxl", "xlsx", FEW, "energy duration detector" if "[" in shown else "energy time detector"))
    sheet["A5"] = "=A4*2"
    book.save(add("openpyxl", "xlsx", FEW, "energy duration", refusal="never calculated"))


for write in (write_hdf5_chunks, write_hdf5_types, write_hdf5_attributes, write_pandas, write_arrow, write_uproot, write_numpy, write_sheets):
    write()
out.close()
