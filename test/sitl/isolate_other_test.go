//go:build !linux

package sitl

import (
	"errors"
	"os/exec"
)

func runIsolated(*exec.Cmd) error { return errors.New("only Linux has them") }

func tieToTest(*exec.Cmd) {}
