package main

import (
	"errors"
	"net/http"
	"slices"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/internal/console"
	"github.com/dbsd-project/dbsd/internal/console/statustext"
)

// clientFlags gives cmd the flags that lead to a running daemon, and returns what makes its client.
func clientFlags(cmd *cobra.Command) func() (*console.Client, error) {
	load := configFlag(cmd)
	link := cmd.Flags().String("url", "", "use the console's `LINK`, as the demo prints it, instead of a config")
	cmd.MarkFlagsMutuallyExclusive("config", "url")
	return func() (*console.Client, error) {
		if cmd.Flags().Changed("url") {
			client, err := console.NewLinkClient(*link)
			if err != nil {
				return nil, inputError{err}
			}
			return client, nil
		}
		cfg, err := load()
		if err != nil {
			return connectDespite(cmd, err)
		}
		return console.NewClient(console.Settings{
			Listen: cfg.HTTP.Listen, Token: string(cfg.HTTP.Token), CertFile: cfg.HTTP.CertFile, DataDir: cfg.DataDir,
		})
	}
}

// connectDespite reaches the daemon of a bad config, but not for a command that can wait until the file is mended.
func connectDespite(cmd *cobra.Command, fault error) (*console.Client, error) {
	if slices.Contains([]string{"launch", "provision", "reload"}, cmd.Name()) {
		return nil, fault
	}
	client := clientOfBadConfig(cmd.Flag("config").Value.String(), fault)
	if client == nil {
		return nil, fault
	}
	warn(cmd, "the config is bad, so the daemon was found by its data directory alone; `dbsd check` lists the problems")
	return client, nil
}

// droneNames keeps an unset shell variable from commanding the whole fleet.
func droneNames(_ *cobra.Command, names []string) error {
	if slices.Contains(names, "") {
		return errors.New("a drone's name is empty; give no name to mean the whole fleet")
	}
	return nil
}

// explain words the daemon's answer for a terminal, with a line for each reason.
func explain(what string, err error) error {
	failure, answered := errors.AsType[*console.Failure](err)
	if !answered {
		return err
	}
	text := statustext.Clean(what + ": " + failure.Message)
	for _, reason := range failure.Reasons {
		text += "\n  " + statustext.Clean(reason)
	}
	switch failure.Status {
	case http.StatusNotFound, http.StatusBadRequest:
		return inputError{errors.New(text)}
	case http.StatusConflict:
		return refusedError{errors.New(text)}
	}
	return errors.New(text)
}

// refusedError is the fleet's own no.
type refusedError struct{ error }
