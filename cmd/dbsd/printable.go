package main

import (
	"fmt"
	"regexp"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/internal/console/statustext"
)

var betweenBreaks = regexp.MustCompile(`[^\n\t]+`)

// printable keeps a message's lines and indents, and spells out any other control character that a file brought into it.
func printable(message string) string {
	return betweenBreaks.ReplaceAllStringFunc(message, statustext.Clean)
}

func warn(cmd *cobra.Command, message string) {
	fmt.Fprintln(cmd.ErrOrStderr(), "warning:", printable(message))
}
