package main

import (
	"errors"
	"fmt"
	"log/slog"
	"math"
	"os/signal"
	"syscall"
	"time"

	systemd "github.com/coreos/go-systemd/v22/daemon"
	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/internal/agent"
	"github.com/dbsd-project/dbsd/internal/agent/message"
)

type agentFlags struct {
	agent.Settings
	station        bool
	mavlinkPorts   []int
	clientOffsetDB float64
	broker         brokerFlags
}

func newAgentCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "agent (--drone ID | --station) --interface NAME --broker URL",
		Short: "Apply one radio's allocation to a Linux interface, and report its traffic",
		Long: "Apply one radio's allocation to the Linux interface that faces its terminals, and report what was carried.\n" +
			"Without a fresh allocation, and after the agent's exit, traffic flows unshaped. It needs root or CAP_NET_ADMIN.\n" +
			"The broker's flags default to the daemon's variables: DBSD_MQTT_BROKER, DBSD_MQTT_USERNAME, DBSD_MQTT_PASSWORD and so on.",
		Example: "  dbsd agent --drone d1 --interface wlan0 --broker tcp://10.45.0.1:1883 --modem any\n" +
			"  dbsd agent --station --interface ogstun --broker tcp://127.0.0.1:1883",
		Args:                  cobra.NoArgs,
		DisableFlagsInUseLine: true,
	}
	var f agentFlags
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.Radio, "drone", "", "the `ID` that this drone has in the station's config")
	flags.BoolVar(&f.station, "station", false, "serve the station's direct terminals")
	flags.StringVar(&f.Interface, "interface", "", "the `NAME` of the interface that faces the terminals")
	f.broker.add(cmd)
	flags.DurationVar(&f.StaleAfter, "stale-after", 15*time.Second, "how long an allocation holds")
	flags.IntSliceVar(&f.mavlinkPorts, "mavlink-port", nil, "a `PORT` that carries MAVLink, beside the usual ones")
	flags.StringVar(&f.Uplink, "uplink", "", "the `NAME` of the interface toward the station, to put MAVLink and MQTT first there too")
	flags.Float64Var(&f.UplinkMbps, "uplink-mbps", 0, "the `RATE` that users may send on the uplink")
	flags.StringVar(&f.HostapdDir, "hostapd", "/run/hostapd", "the `FOLDER` of hostapd's control sockets")
	flags.StringVar(&f.Modem, "modem", "", "report the backhaul's signal from this `MODEM` of ModemManager: any, or its number")
	flags.Float64Var(&f.clientOffsetDB, "client-offset-db", 0, "report clients' signals as channel reports; the access point sends `DB` more than they do")
	cmd.MarkFlagsOneRequired("drone", "station")
	cmd.MarkFlagsMutuallyExclusive("drone", "station")
	cmd.MarkFlagsMutuallyExclusive("modem", "station")
	cmd.MarkFlagsRequiredTogether("uplink", "uplink-mbps")
	_ = cmd.MarkFlagRequired("interface")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		settings, err := f.settings(cmd)
		if err != nil {
			return inputError{err}
		}
		// A closed terminal or log pipe would end the agent with its queues still in place.
		signal.Ignore(syscall.SIGHUP, syscall.SIGPIPE)
		agent.Shrink()
		return agent.Run(cmd.Context(), settings)
	}
	return cmd
}

func (f *agentFlags) settings(cmd *cobra.Command) (agent.Settings, error) {
	s := f.Settings
	var problems []error
	if f.station {
		s.Radio = message.Station
	} else if s.Radio == message.Station || !message.TopicLevel(s.Radio) {
		problems = append(problems, fmt.Errorf("--drone must be a drone's id from the station's config, not %q", s.Radio))
	}
	if s.Interface == "" || s.Interface == s.Uplink {
		problems = append(problems, errors.New("--interface must name an interface, and not the same as --uplink"))
	}
	if s.StaleAfter < 2*time.Second {
		problems = append(problems, fmt.Errorf("--stale-after must be 2s or more, since allocations come each second, not %v", s.StaleAfter))
	}
	if s.Uplink != "" {
		problems = append(problems, checkRange("uplink-mbps", s.UplinkMbps, 0.01, 100000))
	}
	for _, port := range f.mavlinkPorts {
		problems = append(problems, checkRange("mavlink-port", port, 1, math.MaxUint16))
		s.MAVLinkPorts = append(s.MAVLinkPorts, uint16(port))
	}
	if cmd.Flags().Changed("client-offset-db") {
		problems = append(problems, checkRange("client-offset-db", f.clientOffsetDB, -40, 40))
		s.ClientOffsetDB = &f.clientOffsetDB
	}
	var err error
	s.Broker, err = f.broker.settings()
	s.Log = slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))
	s.Alive = func() {
		_, _ = systemd.SdNotify(false, systemd.SdNotifyReady+"\n"+systemd.SdNotifyWatchdog) // systemd acts on a missing word by itself
	}
	return s, errors.Join(append(problems, err)...)
}
