package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/config"
)

// rewording replaces a text that the reference holds exactly once.
type rewording struct{ from, to string }

// realRadios cannot be the defaults, since a file that names none must keep its meaning.
var realRadios = []rewording{
	{"every other value shown is the default and may be deleted.", "every other value shown is the default and may be deleted,\n" +
		"# but for those that describe real radios: relaying, modem, headroom_percent, rule, target_mbps, the station's power_w\n" +
		"# and each drone's carrier_mhz; and for reserve_percent, which here pays for a return from the airspace's far edge."},
	{"{id: d1, system_id: 1}", "{id: d1, system_id: 1, carrier_mhz: 2412}    # drones on one carrier share its air"},
	{"{id: d2, system_id: 2}", "{id: d2, system_id: 2, carrier_mhz: 2437}"},
	{"{id: d3, system_id: 3}", "{id: d3, system_id: 3, carrier_mhz: 2462}"},
	{"reserve_percent: 20 ", "reserve_percent: 35 "},
	{"target_mbps: 20 ", "target_mbps: 3  "},
	{"# relaying: forward ", "relaying: forward   "},
	{"headroom_percent: 0 ", "headroom_percent: 10"},
	{"power_w: 20\n", "power_w: 1              # a portable cell; give your own\n"},
	{"# modem: lte", "modem: lte"},
	{"# modem: wifi4", "modem: wifi4"},
	{"# rule: fair ", "rule: fair   "},
}

// newConfig is the reference with real radios.
func newConfig(reference string) (string, error) {
	for _, r := range realRadios {
		if n := strings.Count(reference, r.from); n != 1 {
			return "", fmt.Errorf("this build's reference config has %q %d times, where init needs it once", r.from, n)
		}
		reference = strings.Replace(reference, r.from, r.to, 1)
	}
	return reference, nil
}

func newInitCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "init [FILE]",
		Short:   "Write a config that explains every key",
		Long:    "Write a config that explains every key, with real modems and a channel for each drone. FILE is " + defaultConfigFile + "\nunless named, and - is standard output. An existing file is never overwritten.",
		Example: "  dbsd init\n  dbsd init field.yaml\n  dbsd init - | less",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			text, err := newConfig(config.Reference())
			if err != nil {
				return err
			}
			path := append(args, defaultConfigFile)[0]
			if path == "-" {
				_, err = fmt.Fprint(cmd.OutOrStdout(), text)
				return err
			}
			// Only the owner may read it, since secrets may be typed into it.
			file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
			if errors.Is(err, fs.ErrExist) {
				err = fmt.Errorf("%s already exists and is left as it is; name another file", path)
			}
			if err != nil {
				return inputError{err}
			}
			_, err = file.WriteString(text)
			err = errors.Join(err, file.Close())
			if err != nil {
				return errors.Join(err, os.Remove(path))
			}
			fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s. Set site and drones in it, then: dbsd check -c %[1]s\n", path)
			return nil
		},
	}
}
