# The station of compose.yaml, with the radios and the reserve that `dbsd init` writes. The image sets http.listen and data_dir.
version: 1
site: {lat: 47.397742, lon: 8.545594, alt_msl_m: 488}
drones:
  - {id: d1, system_id: 1, carrier_mhz: 2412}
  - {id: d2, system_id: 2, carrier_mhz: 2437}
  - {id: d3, system_id: 3, carrier_mhz: 2462}
fleet: {reserve_percent: 35}
mqtt: {broker: "tcp://127.0.0.1:1883"}
terminals: {target_mbps: 3}
radio:
  relaying: forward
  headroom_percent: 10
  station: {modem: lte, power_w: 1}
  drone: {modem: wifi4, wifi: {rule: fair}}
