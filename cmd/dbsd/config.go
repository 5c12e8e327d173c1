package main

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/config"
)

const defaultConfigFile = "dbsd.yaml"

// configArgument lets a command that has no other argument take its config as one, in place of -c.
func configArgument(cmd *cobra.Command, args []string) error {
	switch {
	case len(args) == 0:
		return nil
	case len(args) > 1 || cmd.Flags().Changed("config"):
		return errors.New("give one config, as an argument or with -c")
	}
	return cmd.Flags().Set("config", args[0])
}

// configFlag gives cmd the -c flag, and returns what loads that file once the flags are parsed.
func configFlag(cmd *cobra.Command) func() (*config.Config, error) {
	path := cmd.Flags().StringP("config", "c", defaultConfigFile, "the station's config `FILE`")
	_ = cmd.MarkFlagFilename("config", "yaml", "yml", "json")
	return func() (*config.Config, error) {
		cfg, err := config.Load(*path)
		if errors.Is(err, fs.ErrNotExist) {
			err = fmt.Errorf("%w; name a config with -c, or write one with `dbsd init`", err)
		}
		if err != nil {
			return nil, inputError{err}
		}
		return cfg, nil
	}
}
