package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/console"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

// provisionStation has the drones good, bad, slow and armed, whose provisioning goes as their names say.
type provisionStation struct {
	mu      sync.Mutex
	started []string
	// ended is set a little after the start, so that the client has to wait.
	ended bool
}

func (*provisionStation) Channel() *view.ChannelLayer { return nil }

func (s *provisionStation) State() *view.State {
	s.mu.Lock()
	defer s.mu.Unlock()
	state := &view.State{Time: time.Now()}
	for _, id := range []string{"armed", "bad", "good", "slow"} {
		result := fleet.Provisioning{State: "done", Text: "long ago"}
		if slices.Contains(s.started, id) {
			result = fleet.Provisioning{State: "running"}
			if end := map[string]string{"good": "done", "bad": "failed"}[id]; s.ended && end != "" {
				result = fleet.Provisioning{State: end, Text: "just\x1b now"}
			}
		}
		state.Drones = append(state.Drones, fleet.DroneStatus{ID: id, Provision: &result})
	}
	return state
}

func (s *provisionStation) command(_ context.Context, _, drone string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch drone {
	case "good", "bad", "slow":
		s.started = append(s.started, drone)
		return nil
	case "":
		s.started = []string{"slow"}
		fallthrough
	case "armed":
		return &fleet.Refusal{Reasons: []string{"armed is\x1b armed"}}
	}
	return fmt.Errorf("%w: %s", fleet.ErrUnknownDrone, drone)
}

// Write takes the command's progress.
func (s *provisionStation) Write(progress []byte) (int, error) {
	time.AfterFunc(300*time.Millisecond, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.ended = true
	})
	return len(progress), nil
}

func TestOperatorCommands(t *testing.T) {
	hold := func() *cobra.Command { return newFlightCommand("hold", "") }
	for _, test := range []struct {
		command       func() *cobra.Command
		args          string
		stdout, fault string
		badInput      bool
	}{
		{hold, "good good", "hold good: accepted\n", "", false},
		{hold, "nobody good", "hold good: accepted\n", "nobody", true},
		{hold, "armed good", "hold good: accepted\n", "hold armed: refused\n  armed is\\x1b armed", false},
		{hold, "", "", "may have taken the command", false},
		{newClearCommand, "good", "clear good: accepted\n", "", false},
		{newClearCommand, "", "", "name the drone", false},
		{newProvisionCommand, "good", "good done: just\\x1b now\n", "", false},
		{newProvisionCommand, "armed bad", "bad failed: just\\x1b now\n", "armed\nbad is not provisioned", false},
		{newProvisionCommand, "--timeout 1ms", "", "no result yet from slow", false},
		{newStatusCommand, "nobody", "", "the fleet is armed, bad, good, slow", true},
	} {
		station := new(provisionStation)
		server, err := console.Listen(console.Settings{Listen: "127.0.0.1:0", Command: station.command}, station)
		if err != nil {
			t.Fatal(err)
		}
		var stdout strings.Builder
		cmd := test.command()
		cmd.SilenceErrors, cmd.SilenceUsage = true, true
		cmd.SetArgs(append(strings.Fields(test.args), "--url", server.URL()))
		cmd.SetOut(&stdout)
		cmd.SetErr(station)
		err = errors.Join(cmd.ExecuteContext(t.Context()), server.Close())
		if stdout.String() != test.stdout || (err == nil) != (test.fault == "") ||
			!strings.Contains(fmt.Sprint(err), test.fault) || errors.As(err, new(inputError)) != test.badInput {
			t.Errorf("%s %s: printed %q with the error %v; want %q and %q", cmd.Name(), test.args, &stdout, err, test.stdout, test.fault)
		}
	}
}
