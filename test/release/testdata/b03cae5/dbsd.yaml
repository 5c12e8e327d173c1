# A dbsd station. Set site and drones; every other value shown is the default and may be deleted.
# Check the file with `dbsd check -c FILE`.
#
# A variable such as DBSD_MQTT_BROKER overrides the key of that name (mqtt.broker).
# Relative paths start at this file's folder. Durations need a unit: 500ms, 5s, 2m, 1h.
version: 1

# Where the station stands, on WGS 84. Every height is measured from here, not from the terrain.
# These values are the home of PX4's simulator: CHANGE THEM before a real flight.
site:
  lat: 46.8125
  lon: 7.2375
  alt_msl_m: 640            # above mean sea level, as the vehicles report it on the ground

# Each drone's name and its MAV_SYS_ID. A drone may also have its own cell id (pci)
# and its own value for any key of radio.drone: {id: d4, system_id: 4, pci: 104, power_w: 0.05}
drones:
  - {id: alpha, system_id: 11, pci: 101}
  - {id: bravo, system_id: 12, pci: 102, power_w: 0.05, carrier_mhz: 2462, airtime: 0.45}
  - {id: spare, system_id: 13, bandwidth_mhz: 40, antenna_gain_dbi: -1, noise_figure_db: 4, reference_dbm: -14, wifi: {aps: 1, max_collision: 0.3}}

airspace:
  floor_m: 15               # only take-off and landing go lower; keep it above every obstacle
  ceiling_m: 90
  # The boundary is one of radius_m, geojson and boundary.
  # radius_m: 1000          # a circle around the site
  # geojson: field.geojson  # a boundary with no-fly zones: GeoJSON, or a QGroundControl .plan
  boundary: {name: field, ring: [[-400, -300], [450, -300], [450, 350], [-400, 400]]} # metres east and north of the site
  zones: [{name: mast, center: [200, 100], radius_m: 40}, {name: barn, ring: [[-300, 200], [-240, 200], [-270, 260]]}] # no-fly circles or rings, at every height

safety:
  min_separation_m: 18      # between any two drones
  max_step_m: 50            # no target is sent further than this from the drone
  max_speed_mps: 7

fleet:
  active: 2                 # how many drones fly at once; 0 is all, and the rest are spares
  rotate: true              # let dbsd launch a spare by itself to relieve a tired drone
  reserve_percent: 25       # the charge that a drone should still have on landing

mavlink:
  # Also udpout://HOST:PORT, tcpin://, tcpout:// and serial:///dev/ttyUSB0:57600
  # Add "udpout://127.0.0.1:14551?forward" to share the vehicles with QGroundControl.
  endpoints: ["udpin://127.0.0.1:24550"]
  system_id: 250            # the station's own; QGroundControl has 255 and MAVSDK 245
  low_bandwidth: true       # slow the vehicles' streams to fit a telemetry radio
  signing_key: ""           # MAVLink 2 signing (PX4 1.18 or later): a passphrase or 64 hex digits
  signing_key_file: ""      # or a file that holds it

mqtt:
  broker: embedded          # or an outside one: tcp://HOST:1883, ssl://HOST:8883
  listen: 127.0.0.1:21883   # the embedded broker's address
  prefix: trial             # the first level of every topic
  client_id: station-one    # empty makes one from the prefix and a random part
  username: crew            # ours at an outside broker, or what terminals must give the embedded one
  password: ""
  password_file: mqtt-password.txt
  allow_anonymous: false    # let the embedded broker listen beyond loopback without credentials
  ca_file: ""               # TLS: the authority that vouches for the other side
  cert_file: ""             # TLS: our own certificate and its key
  key_file: ""

# Trackers to read beside dbsd's own topics: owntracks, network-survey, traccar, gpsd, nmea, geojson.
# Any other JSON takes a mapping: {format: json, topic: "gps/+", fields: {lat: fix.y, lon: fix.x}}
sources: [owntracks, {format: json, topic: "gps/+", fields: {lat: fix.y, lon: fix.x}}]

terminals:
  target_mbps: 35           # the rate wanted by a terminal that names none
  min_mbps: 0.25            # its floor, met before any other terminal's surplus
  stale_after: 20s          # a silent terminal is marked
  expire_after: 90s         # and then forgotten
  max_range_m: 5000         # a position further from the site is refused
  max_speed_mps: 40         # so is a jump faster than this
  max_count: 500

radio:
  environment: urban        # or urban, dense-urban, high-rise
  noise_dbm_per_hz: -173
  snr_gap_db: 4             # how far the modems fall short of the Shannon rate
  station:                  # the licensed band
    bandwidth_mhz: 10
    power_w: 5
    carrier_mhz: 1800
    antenna_gain_dbi: 2
    height_m: 8             # of the antenna above the site
    pci: 100                # the cell id by which phones name it
    reference_dbm: 9.5      # power per resource element, for RSRP; unset spreads power_w evenly
  drone:                    # each drone's unlicensed band
    bandwidth_mhz: 22
    power_w: 0.07
    carrier_mhz: 2412
    antenna_gain_dbi: 1
    noise_figure_db: 6
    reference_dbm: -12.5
    # Give airtime or wifi.aps; with neither the airtime is 0.6. A drone's live wifi_aps count overrides both.
    # airtime: 0.6          # the share of time in which it may send
    wifi:
      aps: 2                # access points on its band
      max_collision: 0.4    # the collision probability that they may be made to bear
  terminal:
    antenna_gain_dbi: -2
    noise_figure_db: 8

planner:
  period: 4s                # between plans; a large change replans at once
  deadline: 1500ms          # a search stops with its best so far after this, or after the period
  seed: 7
  learn: true               # learn from channel reports how the site differs from the model
  min_gain_percent: 2       # drones move only if that raises the served rate by this much

http:
  listen: 127.0.0.1:0
  token: ""                 # may command the fleet; empty generates one and keeps it in data_dir
  token_file: ""
  read_token: only-for-watching # may only watch
  read_token_file: ""
  cert_file: ""             # a certificate and its key switch TLS on
  key_file: ""
  hosts: [dbsd.example.org]      # names under which a reverse proxy reaches a console on loopback
  tiles: "https://tiles.example.org/{z}/{x}/{y}.png" # the map: a URL with {z}, {x} and {y}, or a folder; empty draws a grid
  tiles_attribution: "© the map's makers"

recorder:
  enabled: true
  max_size_mb: 64           # of all flight records together; at the limit recording stops and nothing is deleted

log:
  level: warn               # or debug, warn, error
  format: json              # or json

# The world of `dbsd sim`. The daemon ignores it.
sim:
  terminals: 3
  seed: 5
  endurance: 18m            # of a full battery; 0s never drains
  pad_spacing_m: 35
  channel: city             # buildings and shadowing that the planner does not know, or: model

# Flight records, the learned channel, the fleet's memory and the generated token.
data_dir: ./data
