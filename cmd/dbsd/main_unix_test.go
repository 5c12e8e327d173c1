//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"
)

// TestSecondSignalKills runs itself again as a process that never finishes its clean stop.
func TestSecondSignalKills(t *testing.T) {
	const variable = "TEST_NEVER_STOPS"
	if os.Getenv(variable) != "" {
		ctx, _ := untilSignal()
		_ = syscall.Kill(os.Getpid(), syscall.SIGTERM)
		<-ctx.Done()
		for range 600 {
			fmt.Println("stopping")
			_ = syscall.Kill(os.Getpid(), syscall.SIGTERM)
			time.Sleep(50 * time.Millisecond)
		}
		return
	}
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run", t.Name())
	cmd.Env = append(os.Environ(), variable+"=1")
	out, err := cmd.Output()
	if fmt.Sprint(err) != "signal: terminated" || strings.Count(string(out), "stopping") < 2 {
		t.Errorf("it printed %q and ended with %v; want it to outlive a signal's echo, and die of a later signal", out, err)
	}
}
