version: 1
site:
    lat: 46.8125
    lon: 7.2375
    alt_msl_m: 640
airspace:
    radius_m: 0
    floor_m: 15
    ceiling_m: 90
    geojson: ""
    boundary:
        name: field
        ring:
            - [-400, -300]
            - [450, -300]
            - [450, 350]
            - [-400, 400]
        radius_m: 0
    zones:
        - {name: mast, center: [200, 100], radius_m: 40}
        - {name: barn, ring: [[-300, 200], [-240, 200], [-270, 260]], radius_m: 0}
safety:
    min_separation_m: 18
    max_step_m: 50
    max_speed_mps: 7
drones:
    - {id: alpha, system_id: 11, pci: 101, wifi: {}}
    - {id: bravo, system_id: 12, pci: 102, power_w: 0.05, carrier_mhz: 2462, airtime: 0.45, wifi: {}}
    - {id: spare, system_id: 13, bandwidth_mhz: 40, antenna_gain_dbi: -1, noise_figure_db: 4, reference_dbm: -14, wifi: {aps: 1, max_collision: 0.3}}
fleet:
    active: 2
    rotate: true
    reserve_percent: 25
mavlink:
    endpoints:
        - udpin://127.0.0.1:24550
    system_id: 250
    low_bandwidth: true
    signing_key_file: ""
mqtt:
    broker: embedded
    listen: 127.0.0.1:1883
    prefix: trial
    client_id: station-one
    username: ""
    password_file: ""
    allow_anonymous: false
    ca_file: ""
    cert_file: ""
    key_file: ""
sources:
    - {format: owntracks, topic: ""}
    - {format: json, topic: gps/+, fields: {lat: fix.y, lon: fix.x}}
terminals:
    target_mbps: 35
    min_mbps: 0.25
    stale_after: 20s
    expire_after: 1m30s
    max_range_m: 5000
    max_speed_mps: 40
    max_count: 500
radio:
    environment: urban
    noise_dbm_per_hz: -173
    snr_gap_db: 4
    station:
        bandwidth_mhz: 10
        power_w: 5
        carrier_mhz: 1800
        antenna_gain_dbi: 2
        height_m: 8
        pci: 100
        reference_dbm: 9.5
    drone:
        bandwidth_mhz: 22
        power_w: 0.07
        carrier_mhz: 2412
        antenna_gain_dbi: 1
        noise_figure_db: 6
        reference_dbm: -12.5
        wifi:
            aps: 2
            max_collision: 0.4
    terminal:
        antenna_gain_dbi: -2
        noise_figure_db: 8
planner:
    period: 4s
    deadline: 1.5s
    seed: 7
    learn: true
    min_gain_percent: 2
http:
    listen: 127.0.0.1:0
    token_file: ""
    read_token_file: ""
    cert_file: ""
    key_file: ""
    hosts:
        - dbsd.example.org
    tiles: https://tiles.example.org/{z}/{x}/{y}.png
    tiles_attribution: © the map's makers
recorder:
    enabled: true
    max_size_mb: 64
log:
    level: warn
    format: json
sim:
    terminals: 3
    seed: 5
    endurance: 18m0s
    pad_spacing_m: 35
    channel: city
data_dir: /tmp/dbsd-station/data
