version: "2"
linters:
  default: standard
  enable: [bodyclose, depguard, errorlint, misspell, nolintlint, revive, unconvert]
  settings:
    misspell:
      ignore-rules: [metre, metres, centre, colour, colours, licence, mosquitto]
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    depguard:
      # Who may know of whom. A package name also stands for everything below it.
      rules:
        geo:
          files: ["${base-path}/geo/**", "!$test"]
          list-mode: strict
          allow: [$gostd]
        planner:
          files: ["${base-path}/planner/**", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/dbsd-project/dbsd/geo
            - github.com/dbsd-project/dbsd/internal/wayhome
            - github.com/dbsd-project/dbsd/planner
            - gonum.org/v1/gonum
        pure:
          files: ["${base-path}/geo/**", "${base-path}/planner/**", "!$test"]
          deny:
            - {pkg: io/fs, desc: geo and planner know nothing of files}
            - {pkg: net, desc: geo and planner know nothing of sockets}
            - {pkg: os, desc: geo and planner know nothing of files}
            - {pkg: syscall, desc: geo and planner know nothing of files and sockets}
        agent:
          files: ["${base-path}/internal/agent/**"]
          deny:
            - {pkg: github.com/bluenviron/gomavlib, desc: the agent cannot command a vehicle}
            - {pkg: github.com/dbsd-project/dbsd/fleet, desc: the agent cannot command a vehicle}
            - {pkg: github.com/dbsd-project/dbsd/internal/console, desc: the agent cannot command a vehicle}
            - {pkg: github.com/dbsd-project/dbsd/internal/daemon, desc: the agent cannot command a vehicle}
            - {pkg: go.bug.st/serial, desc: the agent cannot command a vehicle}
        telemetry:
          files: ["${base-path}/telemetry/**"]
          deny:
            - {pkg: github.com/bluenviron/gomavlib, desc: telemetry knows nothing of vehicles}
            - {pkg: github.com/dbsd-project/dbsd/fleet, desc: telemetry knows nothing of vehicles}
            - {pkg: github.com/dbsd-project/dbsd/internal/daemon/view, desc: telemetry knows nothing of vehicles}
        fleet:
          files: ["${base-path}/fleet/**"]
          deny:
            - {pkg: github.com/dbsd-project/dbsd/internal/daemon/view, desc: the fleet knows nothing of radio}
            - {pkg: github.com/dbsd-project/dbsd/planner, desc: the fleet knows nothing of radio}
            - {pkg: github.com/dbsd-project/dbsd/telemetry, desc: the fleet knows nothing of radio}
        # Each part of the fleet may import only what is listed.
        fleet-basics:
          files: ["${base-path}/fleet/internal/alert/**", "${base-path}/fleet/internal/autopilot/**", "${base-path}/fleet/internal/gate/**", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/dbsd-project/dbsd/geo
            - github.com/dbsd-project/dbsd/internal/wayhome
        fleet-envelope:
          files: ["${base-path}/fleet/internal/envelope/**", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/dbsd-project/dbsd/geo
            - github.com/dbsd-project/dbsd/fleet/internal/gate
        fleet-link:
          files: ["${base-path}/fleet/internal/link/**", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/bluenviron/gomavlib
            - go.bug.st/serial
            - github.com/dbsd-project/dbsd/fleet/internal/alert
            - github.com/dbsd-project/dbsd/fleet/internal/link
        fleet-px4:
          files: ["${base-path}/fleet/internal/px4/**", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/bluenviron/gomavlib
            - github.com/dbsd-project/dbsd/geo
            - github.com/dbsd-project/dbsd/fleet/internal/autopilot
            - github.com/dbsd-project/dbsd/fleet/internal/gate
            - github.com/dbsd-project/dbsd/fleet/internal/px4
        fleet-vehicle:
          files: ["${base-path}/fleet/internal/vehicle/**", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/dbsd-project/dbsd/geo
            - github.com/dbsd-project/dbsd/fleet/internal/alert
            - github.com/dbsd-project/dbsd/fleet/internal/autopilot
            - github.com/dbsd-project/dbsd/fleet/internal/envelope
            - github.com/dbsd-project/dbsd/fleet/internal/gate
            - github.com/dbsd-project/dbsd/fleet/internal/vehicle
            - github.com/dbsd-project/dbsd/internal/wayhome
        fleet-energy:
          files: ["${base-path}/fleet/internal/energy/**", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/dbsd-project/dbsd/geo
            - github.com/dbsd-project/dbsd/fleet/internal/alert
            - github.com/dbsd-project/dbsd/fleet/internal/envelope
            - github.com/dbsd-project/dbsd/fleet/internal/vehicle
        fleet-traffic:
          files: ["${base-path}/fleet/internal/traffic/**", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/dbsd-project/dbsd/geo
            - github.com/dbsd-project/dbsd/fleet/internal/alert
            - github.com/dbsd-project/dbsd/fleet/internal/envelope
            - github.com/dbsd-project/dbsd/fleet/internal/gate
            - github.com/dbsd-project/dbsd/fleet/internal/traffic
            - github.com/dbsd-project/dbsd/fleet/internal/vehicle
            - github.com/dbsd-project/dbsd/internal/wayhome
        fleet-face:
          files: ["${base-path}/fleet/*.go", "!$test"]
          deny:
            - {pkg: github.com/bluenviron/gomavlib/v3/pkg/dialects, desc: only the px4 and link parts name a message}
        plumbing:
          files: ["${base-path}/internal/files/**", "${base-path}/internal/mqtt/**", "${base-path}/internal/chart/**", "!$test"]
          deny:
            - {pkg: github.com/dbsd-project/dbsd/fleet, desc: plumbing knows nothing of a running station}
            - {pkg: github.com/dbsd-project/dbsd/internal/daemon, desc: plumbing knows nothing of a running station}
            - {pkg: github.com/dbsd-project/dbsd/internal/console, desc: plumbing knows nothing of a running station}
            - {pkg: github.com/dbsd-project/dbsd/internal/flightlog, desc: plumbing knows nothing of a running station}
        displays:
          files: ["${base-path}/internal/console/**", "${base-path}/internal/flightlog/**", "!$test"]
          deny:
            - {pkg: github.com/dbsd-project/dbsd/internal/daemon$, desc: displays and records know the station only by its view}
            - {pkg: github.com/dbsd-project/dbsd/internal/daemon/replan, desc: displays and records know the station only by its view}
        config:
          files:
            - $all
            - "!${base-path}/cmd/dbsd/**"
            - "!${base-path}/config/**"
            - "!${base-path}/internal/daemon/*.go"
            - "!${base-path}/internal/sim/demo/**"
            - "!${base-path}/test/release/**"
          deny:
            - {pkg: github.com/dbsd-project/dbsd/config, desc: only the commands and the wiring import config}
            - {pkg: github.com/spf13/viper, desc: settings come as a struct that config builds}
        simulator:
          files: ["${base-path}/internal/sim/*.go", "${base-path}/internal/sim/air/**", "${base-path}/internal/sim/ground/**"]
          deny:
            - {pkg: github.com/dbsd-project/dbsd/fleet, desc: the simulator judges the fleet and shares no code with it}
            - {pkg: github.com/dbsd-project/dbsd/internal/daemon, desc: the simulator judges the daemon and shares no code with it}
        hidden-truth:
          files:
            - $all
            - "!$test"
            - "!${base-path}/cmd/dbsd/**"
            - "!${base-path}/internal/sim/**"
          deny:
            - {pkg: github.com/dbsd-project/dbsd/internal/sim, desc: the simulator's truth is hidden from the daemon}
        embedded-broker:
          files: [$all, "!$test"]
          deny:
            - {pkg: github.com/mochi-mqtt, desc: it departs from the specifications and only stands in for an outside broker in tests}
  exclusions:
    presets: [std-error-handling]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
