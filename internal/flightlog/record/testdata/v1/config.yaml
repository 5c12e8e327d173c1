version: 1
site:
    lat: 47.397742
    lon: 8.545594
    alt_msl_m: 488
airspace:
    radius_m: 1000
    floor_m: 30
    ceiling_m: 120
    geojson: ""
safety:
    min_separation_m: 20
    max_step_m: 60
    max_speed_mps: 8
drones:
    - {id: d1, system_id: 1, wifi: {}}
    - {id: d2, system_id: 2, wifi: {}}
fleet:
    active: 2
    rotate: true
    reserve_percent: 20
mavlink:
    endpoints:
        - udpin://127.0.0.1:0
    system_id: 252
    low_bandwidth: false
    signing_key_file: ""
mqtt:
    broker: embedded
    listen: 127.0.0.1:1883
    prefix: dbsd
    client_id: ""
    username: ""
    password_file: ""
    allow_anonymous: false
    ca_file: ""
    cert_file: ""
    key_file: ""
terminals:
    target_mbps: 20
    min_mbps: 0.5
    stale_after: 15s
    expire_after: 1m0s
    max_range_m: 20000
    max_speed_mps: 70
    max_count: 20000
radio:
    environment: suburban
    noise_dbm_per_hz: -174
    snr_gap_db: 3
    station:
        bandwidth_mhz: 20
        power_w: 20
        carrier_mhz: 2000
        antenna_gain_dbi: 0
        height_m: 10
    drone:
        bandwidth_mhz: 20
        power_w: 0.1
        carrier_mhz: 2437
        antenna_gain_dbi: 0
        noise_figure_db: 5
        wifi:
            max_collision: 0.5
    terminal:
        antenna_gain_dbi: 0
        noise_figure_db: 7
planner:
    period: 5s
    deadline: 2s
    seed: 1
    learn: true
    min_gain_percent: 1
http:
    listen: 127.0.0.1:0
    token_file: ""
    read_token_file: ""
    cert_file: ""
    key_file: ""
    tiles: ""
    tiles_attribution: ""
recorder:
    enabled: true
    max_size_mb: 2048
log:
    level: info
    format: text
sim:
    terminals: 4
    seed: 1
    endurance: 25m0s
    pad_spacing_m: 30
    channel: city
data_dir: v1
