//go:build !linux

package agent

import (
	"context"
	"fmt"
	"runtime"
)

// Run fails, since only Linux has the queues that the agent sets.
func Run(context.Context, Settings) error {
	return fmt.Errorf("the agent shapes traffic with Linux's queues, and does not run on %s; run it on the computer that has the radio", runtime.GOOS)
}

// Shrink has nothing to do where the agent does not run.
func Shrink() {}
