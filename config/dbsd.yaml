# A dbsd station. Set site and drones; every other value shown is the default and may be deleted.
# Check the file with `dbsd check -c FILE`.
#
# A variable such as DBSD_MQTT_BROKER overrides the key of that name (mqtt.broker).
# Relative paths start at this file's folder. Durations need a unit: 500ms, 5s, 2m, 1h.
version: 1

# Where the station stands, on WGS 84. Heights are measured from here.
# These values are the home of PX4's simulator: CHANGE THEM before a real flight.
site:
  lat: 47.397742
  lon: 8.545594
  alt_msl_m: 488            # above mean sea level, as the vehicles report it on the ground

# Each drone's name and its MAV_SYS_ID. A drone may also have its own cell id (pci)
# and its own value for any key of radio.drone: {id: d4, system_id: 4, pci: 104, power_w: 0.05}
drones:
  - {id: d1, system_id: 1}
  - {id: d2, system_id: 2}
  - {id: d3, system_id: 3}

airspace:
  floor_m: 30               # only take-off and landing go lower; keep it above every obstacle
  ceiling_m: 120
  # heights: ground         # floor and ceiling count from the ground below, which needs terrain; the default is site
  # The boundary is one of radius_m, geojson and boundary.
  radius_m: 1000            # a circle around the site
  # geojson: field.geojson  # a boundary with no-fly zones: GeoJSON, KML, KMZ, or a ground station's fence
  # boundary: {ring: [[-500, -500], [500, -500], [0, 800]]}    # metres east and north of the site
  # No-fly zones are closed at every height. A center or ring is in metres from the site, like the boundary's.
  # zones: [{name: mast, lat: 47.399, lon: 8.548, radius_m: 40}, {center: [200, 100], radius_m: 40}]
  # zone_files: [geozones.json]    # every shape in these is a zone; also ED-269 and ED-318

# Without files of heights, flight and planning take the ground to be flat. With them, ground that they leave out is closed.
terrain:
  # ground: [N47E008.hgt.zip]         # above sea level; the first file that covers a place counts
  # obstacles: [buildings.geojson]    # above the ground
  margin_m: 15              # drones keep this far from both, for the files' error
  offset_m: 0               # added to the files' heights, if the vehicles' sea level differs

safety:
  min_separation_m: 20      # between any two drones
  max_step_m: 60            # no target is sent further than this from the drone
  max_speed_mps: 8
  # A drone that loses the station flies straight to its pad. dbsd keeps those ways home inside the airspace
  # and this far apart, so no drone goes behind a zone. `dbsd check` says how to lay out the pads.
  return_separation_m: 10   # 0 switches that off, with a standing warning

fleet:
  active: 0                 # how many drones fly at once; 0 is all, and the rest are spares
  rotate: false             # let dbsd launch a spare by itself to relieve a tired drone
  reserve_percent: 20       # the charge that a drone should still have on landing
  # A drone is down this long after arming, whatever its charge reads, and after half of it if
  # the charge is stuck or missing. Set no more than a full battery lasts; 0s is no limit.
  max_flight_time: 30m

mavlink:
  # Also udpout://HOST:PORT, tcpin://, tcpout:// and serial:///dev/ttyUSB0:57600
  # Add "udpout://127.0.0.1:14551?forward" to share the vehicles with QGroundControl.
  endpoints: ["udpin://127.0.0.1:14550"]
  system_id: 252            # the station's own; QGroundControl has 255 and MAVSDK 245
  low_bandwidth: false      # slow the vehicles' streams to fit a telemetry radio
  signing_key: ""           # MAVLink 2 signing (PX4 1.18 or later): a passphrase or 64 hex digits
  signing_key_file: ""      # or a file that holds it

mqtt:
  broker: embedded          # or an outside one: tcp://HOST:1883, ssl://HOST:8883, or a list of a cluster's nodes
  listen: 127.0.0.1:1883    # the embedded broker's address
  prefix: dbsd              # the first level of every topic
  client_id: ""             # empty makes one from the prefix and a random part
  username: ""              # ours at an outside broker, or what terminals must give the embedded one
  password: ""
  password_file: ""
  allow_anonymous: false    # let the embedded broker listen beyond loopback without credentials
  ca_file: ""               # TLS: the authority that vouches for the other side
  cert_file: ""             # TLS: our own certificate and its key
  key_file: ""

# Trackers to read beside dbsd's own topics: owntracks, network-survey, traccar, gpsd, nmea, geojson,
# meshtastic, chirpstack, things-stack. Each can have its own stale_after and expire_after.
# Any other JSON takes a mapping: {format: json, topic: "gps/+", fields: {lat: fix.y, lon: fix.x}, valid: fix.ok}
# sources: [{format: owntracks, expire_after: 10m}]

# Receivers of other aircraft's ADS-B. One on the vehicles' link is read anyway; list it as "mavlink" to have it missed.
traffic:
  # sources: ["sbs://127.0.0.1:30003"]    # such as dump1090
  # ignore: ["4B1A2C"]                    # the ICAO addresses of your own drones

terminals:
  target_mbps: 20           # the rate wanted by a terminal that names none
  min_mbps: 0.5             # its floor, met before any other terminal's surplus
  stale_after: 15s          # a silent terminal is marked
  expire_after: 1m          # and then forgotten
  max_range_m: 20000        # a position further from the site is refused
  max_speed_mps: 70         # so is a jump faster than this
  max_count: 20000

radio:
  environment: suburban     # or urban, dense-urban, high-rise
  noise_dbm_per_hz: -174
  # relaying: forward       # a drone is an access point; unset is cooperative, the paper's scheme
  headroom_percent: 0       # the part of every modem's rate that is not promised
  margin_db: 3              # drones hover where the links in use could lose this much and still work
  handover_percent: 25      # a terminal changes its route only if that gains this much of its rate
  snr_gap_db: 3             # how far a radio without a modem falls short of the Shannon rate
  # A modem is lte, wifi4, wifi6 or {curve: [[snr_db, bit_per_s_per_hz], ...]}.
  # A radio without one is the paper's ideal, whose rates no real radio reaches.
  station:                  # the licensed band
    # modem: lte
    bandwidth_mhz: 20
    power_w: 20
    carrier_mhz: 2000
    antenna_gain_dbi: 0
    height_m: 10            # of the antenna above the site
    # pci: 100              # the cell id by which phones name it
    # reference_dbm: 12.2   # power per resource element, for RSRP; unset spreads power_w evenly
  drone:                    # each drone's unlicensed band
    # modem: wifi4
    bandwidth_mhz: 20
    power_w: 0.1
    carrier_mhz: 2437
    antenna_gain_dbi: 0
    noise_figure_db: 5
    # reference_dbm: -10.8
    # Give airtime or wifi.aps; with neither the airtime is 0.6. A drone's live wifi_aps count overrides both.
    # airtime: 0.6          # the share of time in which it may send
    wifi:
      # aps: 2              # access points on its band
      # rule: fair          # leave them as much as one more access point would; unset is collision
      max_collision: 0.5    # with the rule collision, the collision probability that they may be made to bear
  terminal:
    antenna_gain_dbi: 0
    noise_figure_db: 7

planner:
  period: 5s                # between plans; a large change replans at once
  deadline: 2s              # a search stops with its best so far after this, or after the period
  seed: 1
  learn: true               # learn from channel reports how the site differs from the model
  min_gain_percent: 1       # drones move only if that raises the served rate by this much

http:
  listen: 127.0.0.1:8080
  token: ""                 # may command the fleet; empty generates one and keeps it in data_dir
  token_file: ""
  read_token: ""            # may only watch
  read_token_file: ""
  cert_file: ""             # a certificate and its key switch TLS on
  key_file: ""
  # hosts: [dbsd.example.org]    # names under which a reverse proxy reaches a console on loopback
  tiles: ""                 # the map: a URL with {z}, {x} and {y}, or a folder; empty draws a grid
  tiles_attribution: ""

recorder:
  enabled: true
  max_size_mb: 2048         # of all flight records together; at the limit recording stops and nothing is deleted

log:
  level: info               # or debug, warn, error
  format: text              # or json

# The world of `dbsd sim`. The daemon ignores it.
sim:
  terminals: 20
  seed: 1
  endurance: 25m            # of a full battery; 0s never drains, and wants fleet.max_flight_time: 0s
  pad_spacing_m: 40         # between neighbours in the ring
  channel: city             # buildings and shadowing that the planner does not know, or: model

# Flight records, the learned channel, the fleet's memory and the generated token.
data_dir: ./dbsd-data
