package main

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/internal/console/statustext"
	"github.com/dbsd-project/dbsd/internal/daemon/change"
	"github.com/dbsd-project/dbsd/internal/files/document"
)

// changeCommand makes cmd send one change to the running daemon, and print the answer.
func changeCommand(cmd *cobra.Command, build func(args []string) (change.Request, error)) *cobra.Command {
	connect := clientFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		request, err := build(args)
		if err != nil {
			return inputError{err}
		}
		client, err := connect()
		if err != nil {
			return err
		}
		reply, err := client.Change(cmd.Context(), request)
		if err != nil {
			return explain(strings.TrimPrefix(cmd.CommandPath(), cmd.Root().Name()+" "), err)
		}
		printReply(cmd.OutOrStdout(), reply)
		return nil
	}
	return cmd
}

func printReply(out io.Writer, reply change.Reply) {
	lines := []string{reply.Text}
	if len(reply.Applied) > 0 {
		lines = append(lines, "Taken: "+strings.Join(reply.Applied, ", "))
	}
	if len(reply.NeedsRestart) > 0 {
		lines = append(lines, "Needs a restart: "+strings.Join(reply.NeedsRestart, ", "))
	}
	for _, line := range append(lines, reply.Notes...) {
		fmt.Fprintln(out, statustext.Clean(line))
	}
}

// byName builds a request that holds nothing but its one argument.
func byName(verb change.Verb) func([]string) (change.Request, error) {
	return func(args []string) (change.Request, error) { return change.Request{Verb: verb, Name: args[0]}, nil }
}

func oneName(what string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) != 1 || args[0] == "" {
			return fmt.Errorf("name one %s", what)
		}
		return nil
	}
}

// groupCommand refuses a word that is none of its commands, where cobra would print the help and succeed.
func groupCommand(use, short string, commands ...*cobra.Command) *cobra.Command {
	var names, examples []string
	for _, c := range commands {
		names = append(names, c.Name())
		if c.Example != "" {
			examples = append(examples, c.Example)
		}
	}
	cmd := &cobra.Command{
		Use: use, Short: short, Example: strings.Join(examples, "\n"),
		Args: func(*cobra.Command, []string) error { return fmt.Errorf("say one of %s", strings.Join(names, ", ")) },
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(commands...)
	return cmd
}

// optionalNumber is a flag that leaves its target nil unless it is given.
type optionalNumber struct{ target **float64 }

func (optionalNumber) Type() string { return "number" }

func (o optionalNumber) String() string {
	if *o.target == nil {
		return ""
	}
	return strconv.FormatFloat(**o.target, 'g', -1, 64)
}

func (o optionalNumber) Set(text string) error {
	number, ok := document.Number(text)
	if !ok {
		return errors.New("it is not a number")
	}
	*o.target = &number
	return nil
}

func placeFlags(cmd *cobra.Command, latDeg, lonDeg **float64) {
	cmd.Flags().Var(optionalNumber{latDeg}, "lat", "the latitude, in `DEGREES`")
	cmd.Flags().Var(optionalNumber{lonDeg}, "lon", "the longitude, in `DEGREES`")
	cmd.MarkFlagsRequiredTogether("lat", "lon")
}

func newReloadCommand() *cobra.Command {
	return changeCommand(&cobra.Command{
		Use:   "reload",
		Short: "Take what can safely change from the config, and list what needs a restart",
		Long: "Have the running daemon read again the config that it was started with. It takes what can safely change in flight,\n" +
			"and lists by key what needs a restart. If the file is bad, nothing changes.",
		Example: "  dbsd reload -c dbsd.yaml",
		Args:    configArgument,
	}, func([]string) (change.Request, error) { return change.Request{Verb: change.Reload}, nil })
}
