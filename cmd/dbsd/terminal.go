package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/internal/console/statustext"
	"github.com/dbsd-project/dbsd/internal/daemon/change"
)

var settingKeys = map[string]string{"target": "target_mbps", "floor": "min_mbps", "priority": "weight", "ip": "ip", "place": "lat"}

func newTerminalCommand() *cobra.Command {
	forget := changeCommand(&cobra.Command{
		Use:     "forget ID",
		Short:   "Drop all that was set for a terminal, its place too",
		Example: "  dbsd terminal forget shelter -c dbsd.yaml",
		Args:    oneName("terminal"),
	}, byName(change.ForgetTerminal))
	return groupCommand("terminal", "Set a terminal's target, floor and priority, or place one that has no tracker",
		newTerminalSetCommand(), forget, listCommand("List the terminals, with what each wants and gets", statustext.Terminals))
}

func newTerminalSetCommand() *cobra.Command {
	var settings change.Settings
	var ip string
	var unset []string
	cmd := &cobra.Command{
		Use:   "set ID",
		Short: "Set a terminal's target, floor, priority, address or place",
		Long: "Set a terminal's target, floor, priority, address or place. Each counts in place of the terminal's own word,\n" +
			"and what is not given stays as it is. A terminal with a place needs no tracker, and never expires.",
		Example: "  dbsd terminal set medic --floor 5 --priority 10 -c dbsd.yaml\n" +
			"  dbsd terminal set shelter --lat 47.4002 --lon 8.5511 --target 50",
		Args: oneName("terminal"),
	}
	cmd.Flags().Var(optionalNumber{&settings.TargetMbps}, "target", "the rate that it wants, in `MBPS`")
	cmd.Flags().Var(optionalNumber{&settings.MinMbps}, "floor", "the rate that it gets before any terminal's surplus, in `MBPS`")
	cmd.Flags().Var(optionalNumber{&settings.Weight}, "priority", "the `WEIGHT` of its bits, where 1 is usual")
	cmd.Flags().StringVar(&ip, "ip", "", "its `ADDRESS`, by which the agents shape its traffic")
	cmd.Flags().StringSliceVar(&unset, "unset", nil, "take back a `SETTING`: target, floor, priority, ip or place")
	placeFlags(cmd, &settings.LatDeg, &settings.LonDeg)
	cmd.MarkFlagsOneRequired("target", "floor", "priority", "ip", "lat", "unset")
	return changeCommand(cmd, func(args []string) (change.Request, error) {
		if cmd.Flags().Changed("ip") {
			settings.IP = &ip
		}
		request := change.Request{Verb: change.SetTerminal, Name: args[0], Settings: settings}
		for _, word := range unset {
			key, known := settingKeys[word]
			if !known {
				return request, fmt.Errorf("--unset takes target, floor, priority, ip or place, not %q", word)
			}
			request.Unset = append(request.Unset, key)
		}
		return request, nil
	})
}
