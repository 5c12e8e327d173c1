package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/internal/sim/demo"
)

func newSimCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sim [CONFIG]",
		Short: "Simulate the vehicles and terminals of a config, for `dbsd run` to meet",
		Long: "Simulate a config's world: PX4-like vehicles at the other end of its first MAVLink endpoint,\n" +
			"and moving terminals that publish to its broker. The config's sim section describes them.",
		Example: "  dbsd sim -c dbsd.yaml\n  dbsd sim -c dbsd.yaml --no-vehicles    # terminals only, beside PX4 SITL",
		Args:    configArgument,
	}
	load := configFlag(cmd)
	noVehicles := cmd.Flags().Bool("no-vehicles", false, "leave the vehicles out")
	noTerminals := cmd.Flags().Bool("no-terminals", false, "leave the terminals out")
	speed := cmd.Flags().Float64("speed", 1, "simulated seconds per second")
	cmd.MarkFlagsMutuallyExclusive("no-vehicles", "no-terminals")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := checkRange("speed", *speed, 0.1, 100); err != nil {
			return inputError{err}
		}
		cfg, err := load()
		if err != nil {
			return err
		}
		world := demo.Alone{Vehicles: !*noVehicles, Terminals: !*noTerminals, Speed: *speed, Log: cfg.Logger(cmd.ErrOrStderr())}
		return world.Run(cmd.Context(), cfg)
	}
	return cmd
}

func checkRange[T int | float64](flag string, value, low, high T) error {
	if value >= low && value <= high {
		return nil
	}
	return fmt.Errorf("--%s must be from %v to %v, not %v", flag, low, high, value)
}
