# yaml-language-server: $schema=../schemas/study.schema.json
#
# A thickness survey of two piping circuits, written by data/simulate_piping.py.
format: 1
title: Wall thickness of two simulated piping circuits
question: Which points must be inspected or replaced before the turnaround of 2031?
time_unit: years
currency: USD
document: {number: PI-001, revision: A, date: 2026-12-19}

datasets:
  survey:
    kind: measurements
    title: Five ultrasonic surveys
    file: data/simulated_piping.csv
    columns: {asset: CML, time: Date, value: Thickness (mm)}

costs:
  work: {title: Illustrative prices for one point, inspection: 180, planned: 9500}

steps:
  walls:
    kind: degradation
    title: Wall loss and remaining life
    data: survey
    by: Circuit
    limit: T-min (mm)
    nominal: Nominal (mm)
    installed: 2006-04-01
    max_interval: 5
    horizon: 2031-04-01
    costs: work

report:
  notice: All data are simulated.

# The simulation's own truth, and the one point that it takes past its limit.
expect:
  walls[Reflux].rate: {what: Mean rate of the reflux circuit (mm a year), value: 0.07, tolerance: 0.15}
  walls[Reflux].noise: {what: Gauge noise (mm), value: 0.12, tolerance: 0.2}
  walls[Overhead vapour].past_limit.0: OV-07
