description: An invented history, with growth after a bottleneck.
time_units: years
generation_time: 28
demes:
- name: population
  epochs:
  - {end_time: 11000, start_size: 10000}
  - {end_time: 5000, start_size: 3000}
  - {end_time: 0, start_size: 3000, end_size: 40000}
