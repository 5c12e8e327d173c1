# The station of compose.yaml. The image sets http.listen and data_dir; all else has its default.
version: 1
site: {lat: 47.397742, lon: 8.545594, alt_msl_m: 488}
drones:
  - {id: d1, system_id: 1}
  - {id: d2, system_id: 2}
  - {id: d3, system_id: 3}
mqtt: {broker: "tcp://127.0.0.1:1883"}
