package main

import "github.com/spf13/cobra"

// The help lists commands in the order of their use.
func init() { cobra.EnableCommandSorting = false }

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "dbsd",
		Short:         "Place and fly drone base stations",
		Example:       "  dbsd demo\n  dbsd init dbsd.yaml && dbsd run -c dbsd.yaml",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	group := func(title string, commands ...*cobra.Command) {
		root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
		for _, cmd := range commands {
			cmd.GroupID = title
			root.AddCommand(cmd)
		}
	}
	group("Simulate", newDemoCommand(), newSimCommand(), newCampaignCommand())
	group("Run a station", newInitCommand(), newCheckCommand(), newRunCommand(), newAgentCommand(), newHealthCommand())
	group("Operate the fleet",
		newStatusCommand(),
		newProvisionCommand(),
		newFlightCommand("launch", "Arm drones that pass preflight, and take off"),
		newFlightCommand("hold", "Stop drones where they are, until resume"),
		newFlightCommand("descend", "Take drones down to the floor, as for a low aircraft, until resume"),
		newFlightCommand("resume", "Let held drones follow the plan again, and take back released ones"),
		newFlightCommand("return", "Fly drones back to their pads, and land there"),
		newFlightCommand("land", "Land drones on the spot"),
		newClearCommand(),
	)
	group("Change things in flight", newZoneCommand(), newPinCommand(), newUnpinCommand(), newTerminalCommand(), newReloadCommand())
	group("After a flight", newReportCommand(), newReplayCommand())
	group("Plan offline", newPlanCommand(), newProfileCommand(), newCoexistCommand(), newStudyCommand())
	return root
}
