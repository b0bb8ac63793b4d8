"""Writes, with ROOT itself, the forms that uproot cannot write. They are kept in resources/written-by-root.

    python write_root.py FOLDER
"""
import array
import os
import subprocess
import sys

import ROOT

from manifest import Manifest

ROWS = 60
out = Manifest(sys.argv[1], ROWS)
# A file records its own path.
os.chdir(out.folder)
out.folder = type(out.folder)(".")
ROOT.gInterpreter.Declare("""
#include <ROOT/RNTupleModel.hxx>
#include <ROOT/RNTupleWriter.hxx>
struct Plain { Long64_t time; float energy; std::string detector; std::vector<int> hits; };
struct Packed { UInt_t time; TString detector;
  Double32_t energy; //[0,128,10]
};
struct Commented { Long64_t time; TString detector;
  Double32_t energy; // as in [1] and [2], within [0,128]
};
// From row 30 on, `radius` is the energy and `note` the detector.
void extended(const char* file, std::vector<double> energy, std::vector<std::string> name) {
  auto model = ROOT::RNTupleModel::Create();
  model->MakeField<double>("energy");
  auto writer = ROOT::RNTupleWriter::Recreate(std::move(model), "events", file);
  for (size_t i = 0; i < energy.size(); i++) {
    if (i == 30) {
      auto updater = writer->CreateModelUpdater();
      updater->BeginUpdate();
      updater->MakeField<double>("radius");
      updater->MakeField<std::string>("note");
      updater->CommitUpdate();
    }
    auto entry = writer->CreateEntry();
    *entry->GetPtr<double>("energy") = energy[i];
    if (i >= 30) {
      *entry->GetPtr<double>("radius") = energy[i];
      *entry->GetPtr<std::string>("note") = name[i];
    }
    writer->Fill(*entry);
    if (i % 25 == 24) writer->CommitCluster();
  }
}
void fill(ROOT::RNTupleWriter& writer, double energy, std::int64_t time, const char* name) {
  auto& entry = writer.GetModel().GetDefaultEntry();
  *entry.GetPtr<float>("energy") = energy;
  *entry.GetPtr<std::int64_t>("time") = time;
  *entry.GetPtr<std::string>("detector") = name;
  writer.Fill();
}
void ntuple(const char* file, int form, std::vector<double> energy, std::vector<Long64_t> time, std::vector<std::string> name) {
  auto model = ROOT::RNTupleModel::Create();
  auto field = std::make_unique<ROOT::RField<float>>("energy");
  if (form == 1) field->SetHalfPrecision();
  if (form == 2) field->SetTruncated(21);
  if (form == 3) field->SetQuantized(10, {0, 127.875});
  model->MakeField<std::vector<float>>("hits");
  model->AddField(std::move(field));
  model->MakeField<std::int64_t>("time");
  model->MakeField<std::string>("detector");
  ROOT::RNTupleWriteOptions options;
  options.SetInitialUnzippedPageSize(64);
  options.SetMaxUnzippedPageSize(128);
  auto writer = ROOT::RNTupleWriter::Recreate(std::move(model), "events", file, options);
  for (size_t i = 0; i < energy.size(); i++) {
    fill(*writer, energy[i], time[i], name[i].c_str());
    if (i % 25 == 24) writer->CommitCluster(i > 30);
  }
}
""")


def tree(name, branch, is_flushed=True, entries=ROWS, **keys):
    """`branch` makes the branches, and gives a function that sets one row."""
    with ROOT.TFile(out.add(name + ".root", entries, **keys), "RECREATE") as file:
        events = ROOT.TTree("events", "")
        put = branch(events)
        for row in range(ROWS):
            put(out.energy[row], out.time[row], out.detector[row])
            events.Fill()
            if row == 24:
                events.FlushBaskets()
        events.SetEntries(entries)
        if is_flushed:
            events.Write()
        else:
            file.WriteTObject(events)


def leaves(kind):
    def branch(events):
        value, clock, name = array.array("f" if kind[0] in "fF" else "d", [0]), array.array("q", [0]), bytearray(64)
        events.Branch("energy", value, "energy/" + kind)
        events.Branch("time", clock, "time/L")
        events.Branch("detector", name, "detector/C")

        def put(energy, time, detector):
            value[0], clock[0], name[:] = energy, time, detector.encode().ljust(64, b"\0")
        return put
    return branch


def split(kind, name):
    def branch(events):
        hit = kind()
        events.Branch(name, hit)

        def put(energy, time, detector):
            hit.energy, hit.time, hit.detector = energy, time, detector
        return put
    return branch


def listed(events):
    values, name = array.array("d", [0, 0, 0]), ROOT.std.string()
    events.Branch("hit", values, "radius/D:time:energy")
    events.Branch("detector", name)

    def put(energy, time, detector):
        values[1], values[2] = time, energy
        name.assign(detector)
    return put


def with_offset_map(events):
    features = ROOT.TIOFeatures()
    features.Set("kGenerateOffsetMap")
    events.SetIOFeatures(features)
    return listed(events)


tree("unflushed", leaves("D"), False)
for number, kind in enumerate(("d", "d[0,128,10]", "d[0,0,10]", "f", "f[-128,128,11]")):
    tree(f"packed-{number}", leaves(kind))
tree("split", split(ROOT.Plain, "hit"))
tree("split-packed", split(ROOT.Packed, "hit."), False)
tree("leaf-list", listed)
tree("offset-map", with_offset_map)
tree("commented", split(ROOT.Commented, "hit."))
tree("set-entries", leaves("D"), entries=40)
for form, name in enumerate(("plain", "half", "truncated", "quantised")):
    ROOT.ntuple(out.add(f"ntuple-{name}.root", ROWS, tolerance=1e-12), form, out.energy, out.time, out.detector)
out.close()

ROOT.extended("extended.root", out.energy, out.detector)
subprocess.run(["hadd", "-f", "extended-twice.root", "extended.root", "extended.root"], check=True)

with ROOT.TFile("titles.root", "RECREATE"):
    for name, titles in (("tens", "E [10^{2} eV];Events / 0.1 keV"), ("log", "log_{10}(E [keV]);Events"), ("after", "E (eV) #times 10^{3};Events"),
                         ("times", "E [#times10^{3} keV];Events"), ("thousands", "E [keV];Events #times 10^{3}"), ("buffered", ""), ("emptied", "")):
        spectrum = ROOT.TH1D(name, ";" + titles, 2, 20, 40)
        spectrum.SetBuffer(0 if titles else 10)
        for energy in (25, 35, 35):
            spectrum.Fill(energy)
        if name == "emptied":
            spectrum.BufferEmpty()
        spectrum.Write()

with ROOT.TFile("shapes.root", "RECREATE"):
    spectrum = ROOT.TH1F("spectrum", ";E_{nr} [eV];Events / bin", 3, array.array("d", [1000, 2000, 4000, 8000]))
    for energy, count in ((500, 7), (1500, 9), (3000, 4), (5000, 2)):
        for _ in range(count):
            spectrum.Fill(energy)
    grid = ROOT.TH2D("grid", ";s1 [PE];s2", 2, 0, 20, 3, 0, 300)
    for s1 in range(2):
        for s2 in range(3):
            grid.SetBinContent(s1 + 1, s2 + 1, 10 * s1 + s2 + 1)
    curve = ROOT.TGraphErrors(2, array.array("d", [1000, 8000]), array.array("d", [20, 90]))
    curve.SetName("curve")
    curve.SetTitle(";Energy [eV];Efficiency [%]")
    for each in (spectrum, grid, curve):
        each.Write()
