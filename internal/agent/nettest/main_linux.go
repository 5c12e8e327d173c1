// Package nettest gives tests network namespaces of their own, joined by virtual cables, and traffic to send over them.
package nettest

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"syscall"
	"testing"
)

const isolatedVariable = "NETTEST_ISOLATED"

var errNotIsolated = errors.New("TestMain does not call nettest.Main")

// Isolated reports whether this is the copy of the test program that Main has started.
func Isolated() bool { return os.Getenv(isolatedVariable) != "" }

// Main runs the tests again in a new network namespace, so that no mistake in them can touch the machine's own.
// If none can be made it runs them here, and those that need one are skipped.
func Main(m *testing.M) int {
	if Isolated() {
		errNotIsolated = nil
		return m.Run()
	}
	runtime.LockOSThread() // the death signal follows the thread
	again := exec.Command(os.Args[0], os.Args[1:]...)
	again.Env = append(os.Environ(), isolatedVariable+"=1")
	again.Stdout, again.Stderr = os.Stdout, os.Stderr
	again.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET, Pdeathsig: syscall.SIGKILL}
	if os.Geteuid() != 0 {
		again.SysProcAttr.Cloneflags |= syscall.CLONE_NEWUSER
		again.SysProcAttr.UidMappings = []syscall.SysProcIDMap{{HostID: os.Geteuid(), Size: 1}}
		again.SysProcAttr.GidMappings = []syscall.SysProcIDMap{{HostID: os.Getegid(), Size: 1}}
	}
	if err := again.Start(); err != nil {
		errNotIsolated = fmt.Errorf("run as root, or allow unprivileged user namespaces: %w", err)
		return m.Run()
	}
	_ = again.Wait() // the exit code says it all
	return again.ProcessState.ExitCode()
}

// Lack skips a test for want of something, or fails it if CI is true.
func Lack(t testing.TB, format string, args ...any) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("CI must run this test, but "+format, args...)
	}
	t.Skipf("skipped: "+format, args...)
}

// Program returns the path of an outside program, and skips the test without it.
func Program(t testing.TB, name string) string {
	t.Helper()
	for _, candidate := range []string{name, "/usr/sbin/" + name, "/sbin/" + name} {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	Lack(t, "%s is not installed", name)
	return ""
}

// Must ends the test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
