package nettest

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"

	"github.com/vishvananda/netns"
)

// Host is a network namespace. It has no name in the file system, and ends with the test.
type Host struct {
	t         testing.TB
	namespace netns.NsHandle
	// work goes to the one thread that is in the namespace.
	work chan func()
}

// NewHost returns a new namespace with its loopback up. Without the privilege it skips the test.
func NewHost(t testing.TB) *Host { return newHost(t, netns.New) }

// Home returns the namespace that Main made, in which the test's own sockets are. Tests share it.
func Home(t testing.TB) *Host { return newHost(t, netns.Get) }

func newHost(t testing.TB, enter func() (netns.NsHandle, error)) *Host {
	t.Helper()
	if errNotIsolated != nil {
		Lack(t, "there is no network namespace: %v", errNotIsolated)
	}
	h := &Host{t: t, work: make(chan func())}
	go func() {
		runtime.LockOSThread() // never unlocked, so the thread ends with this goroutine
		for do := range h.work {
			do()
		}
	}()
	t.Cleanup(func() { close(h.work) })
	var err error
	h.Do(func() { h.namespace, err = enter() })
	if err != nil {
		Lack(t, "there is no network namespace: %v", err)
	}
	t.Cleanup(func() { _ = h.namespace.Close() })
	h.Run("ip", "link set lo up")
	return h
}

// Do calls a function in the namespace. The sockets that it opens and the programs that it starts stay there.
// It must not end the test.
func (h *Host) Do(do func()) {
	done := make(chan struct{})
	h.work <- func() {
		defer close(done)
		do()
	}
	<-done
}

// Run runs a program to its end, with the words of arguments, and returns its output.
func (h *Host) Run(program, arguments string) string {
	h.t.Helper()
	p := h.Start(exec.Command(Program(h.t, program), strings.Fields(arguments)...))
	if p.Wait() != 0 {
		h.t.Fatalf("%s %s: %s", program, arguments, p.Output())
	}
	return p.Output()
}

// Forward makes the host a router.
func (h *Host) Forward() {
	h.t.Helper()
	var err error
	h.Do(func() { err = os.WriteFile("/proc/sys/net/ipv4/ip_forward", []byte("1"), 0) })
	Must(h.t, err)
}

// End is one end of a cable. Addresses are like 10.0.0.1/24.
type End struct {
	*Host
	Interface string
	Addresses []string
}

// End describes an interface that Connect is to make.
func (h *Host) End(name string, addresses ...string) End { return End{h, name, addresses} }

// Connect joins two hosts with a virtual Ethernet cable.
func Connect(a, b End) {
	a.t.Helper()
	add := exec.Command(Program(a.t, "ip"), "link", "add", "name", a.Interface, "type", "veth", "peer", "name", b.Interface, "netns", b.path())
	if p := a.Start(add); p.Wait() != 0 {
		a.t.Fatalf("no virtual cable: %s", p.Output())
	}
	for _, end := range []End{a, b} {
		for _, address := range end.Addresses {
			if strings.Contains(address, ":") {
				address += " nodad"
			}
			end.Run("ip", "address add dev "+end.Interface+" "+address)
		}
		end.Run("ip", "link set "+end.Interface+" up")
	}
}

func (h *Host) path() string { return fmt.Sprintf("/proc/%d/fd/%d", os.Getpid(), int(h.namespace)) }

// Shaped reports whether an interface has the agent's root queue.
func (h *Host) Shaped(name string) bool {
	h.t.Helper()
	return strings.Contains(h.Run("tc", "qdisc show dev "+name+" root"), "htb db5d:")
}
