# A station with Mosquitto and three PX4 SITL vehicles. See docs/install.md.
#
# PX4 sends MAVLink to its own loopback, so all share one network stack. It is the broker's, and
# so outlives a restart of dbsd. PX4 asks no password, so none of its ports is published.

x-px4: &px4
  image: px4io/px4-sitl:${PX4_TAG:-latest}
  network_mode: service:mosquitto
  # On Docker Desktop the image's own entrypoint would send MAVLink to the host instead.
  entrypoint: [/opt/px4/bin/px4, -d]

x-px4-environment: &px4-environment
  PX4_SIM_MODEL: sihsim_quadx
  PX4_HOME_LON: "8.545594"
  PX4_HOME_ALT: "488"
  PX4_PARAM_SIM_BAT_DRAIN: "1800"
  PX4_PARAM_SIM_BAT_MIN_PCT: "0"
  PX4_PARAM_IMU_GYRO_CAL_EN: "0"

services:
  mosquitto:
    image: eclipse-mosquitto:2
    volumes:
      - ./packaging/compose/mosquitto.conf:/mosquitto/config/mosquitto.conf:ro
    ports:
      - 127.0.0.1:1883:1883
      - 127.0.0.1:8080:8080 # dbsd's console

  dbsd:
    build: .
    command: [run]
    network_mode: service:mosquitto
    volumes:
      - ./packaging/compose/dbsd.yaml:/etc/dbsd/dbsd.yaml:ro
      - data:/var/lib/dbsd
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped
    stop_grace_period: 45s # bringing the fleet to rest takes up to 30 s

  # Instance N has system id N + 1. The pads are 33 m apart.
  px4-1:
    <<: *px4
    command: [-i, "0"]
    environment: {<<: *px4-environment, PX4_HOME_LAT: "47.397742"}
  px4-2:
    <<: *px4
    command: [-i, "1"]
    environment: {<<: *px4-environment, PX4_HOME_LAT: "47.398042"}
  px4-3:
    <<: *px4
    command: [-i, "2"]
    environment: {<<: *px4-environment, PX4_HOME_LAT: "47.398342"}

volumes:
  data:
