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
            - github.com/dbsd-project/dbsd/planner
            - gonum.org/v1/gonum
        pure:
          files: ["${base-path}/geo/**", "${base-path}/planner/**", "!$test"]
          deny:
            - {pkg: io/fs, desc: geo and planner know nothing of files}
            - {pkg: net, desc: geo and planner know nothing of sockets}
            - {pkg: os, desc: geo and planner know nothing of files}
            - {pkg: syscall, desc: geo and planner know nothing of files and sockets}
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
        config:
          files:
            - $all
            - "!${base-path}/cmd/dbsd/**"
            - "!${base-path}/config/**"
            - "!${base-path}/internal/daemon/*.go"
            - "!${base-path}/internal/sim/demo/**"
          deny:
            - {pkg: github.com/dbsd-project/dbsd/config, desc: only the commands and the wiring import config}
            - {pkg: github.com/spf13/viper, desc: settings come as a struct that config builds}
        simulator:
          files: ["${base-path}/internal/sim/*.go", "${base-path}/internal/sim/air/**", "${base-path}/internal/sim/ground/**"]
          deny:
            - {pkg: github.com/dbsd-project/dbsd/fleet, desc: the simulator judges the fleet and shares no code with it}
        hidden-truth:
          files:
            - $all
            - "!$test"
            - "!${base-path}/cmd/dbsd/**"
            - "!${base-path}/internal/sim/**"
          deny:
            - {pkg: github.com/dbsd-project/dbsd/internal/sim, desc: the simulator's truth is hidden from the daemon}
        embedded-broker:
          files: [$all, "!$test", "!${base-path}/telemetry/internal/broker/mochi.go"]
          deny:
            - {pkg: github.com/mochi-mqtt, desc: the embedded broker's library stays behind one file}
  exclusions:
    presets: [std-error-handling]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
