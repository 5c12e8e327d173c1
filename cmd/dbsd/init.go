package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/config"
)

func newInitCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "init [FILE]",
		Short:   "Write a config that explains every key",
		Long:    "Write a config that explains every key and holds its default. FILE is " + defaultConfigFile + " unless named,\nand - is standard output. An existing file is never overwritten.",
		Example: "  dbsd init\n  dbsd init field.yaml\n  dbsd init - | less",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			path := append(args, defaultConfigFile)[0]
			if path == "-" {
				_, err := fmt.Fprint(cmd.OutOrStdout(), config.Reference())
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
			_, err = file.WriteString(config.Reference())
			err = errors.Join(err, file.Close())
			if err != nil {
				return errors.Join(err, os.Remove(path))
			}
			fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s. Set site and drones in it, then: dbsd check -c %[1]s\n", path)
			return nil
		},
	}
}
