package shape

import (
	"errors"
	"fmt"
	"net"
	"syscall"

	"github.com/vishvananda/netlink"
)

// Shaper owns the root queue of one interface. It is for one goroutine at a time.
type Shaper struct {
	name   string
	kernel *netlink.Handle
	lock   net.PacketConn
	// tree is nil while traffic flows unshaped.
	tree *tree
	// usualSegments is the interface's gso_max_segs from before we shaped it.
	usualSegments uint32
}

// Open takes an interface, and removes what a killed agent left on it. It refuses one that has somebody else's queues.
func Open(name string) (*Shaper, error) {
	kernel, err := netlink.NewHandle(syscall.NETLINK_ROUTE)
	if err != nil {
		return nil, fmt.Errorf("opening netlink: %w", err)
	}
	s := &Shaper{name: name, kernel: kernel}
	if err := s.take(); err != nil {
		s.closeSockets()
		return nil, err
	}
	return s, nil
}

func (s *Shaper) take() error {
	link, err := s.link()
	if err != nil {
		return err
	}
	// An abstract socket belongs to the network namespace, and goes with its process however that ends.
	s.lock, err = net.ListenPacket("unixgram", "@dbsd-agent/"+link.Attrs().Name)
	if errors.Is(err, syscall.EADDRINUSE) {
		return fmt.Errorf("another dbsd agent has the interface %s", s.name)
	} else if err != nil {
		return err
	}
	// The kernel checks the privilege before it looks for the queue, so this also tests it.
	if err := s.Release(); err != nil {
		return err
	}
	_, err = s.ownQueues(link)
	return err
}

func (s *Shaper) link() (netlink.Link, error) {
	link, err := s.kernel.LinkByName(s.name)
	if _, missing := errors.AsType[netlink.LinkNotFoundError](err); missing || errors.Is(err, syscall.ERANGE) {
		return nil, missingError(s.name)
	} else if err != nil {
		return nil, fmt.Errorf("looking up the interface %q: %w", s.name, err)
	}
	return link, nil
}

// missingError names an interface that is not there.
type missingError string

func (e missingError) Error() string {
	return fmt.Sprintf("there is no network interface %q; `ip link` lists them", string(e))
}

// ownQueues returns our queues on the interface, which are none if it has the kernel's default. Anybody else's are an error.
func (s *Shaper) ownQueues(link netlink.Link) ([]netlink.Qdisc, error) {
	queues, err := s.kernel.QdiscList(link)
	if err != nil && !errors.Is(err, netlink.ErrDumpInterrupted) {
		return nil, fmt.Errorf("reading the queues of %s: %w", s.name, err)
	}
	var foreign netlink.Qdisc
	for _, q := range queues {
		attrs := q.Attrs()
		if attrs.Parent == netlink.HANDLE_ROOT && attrs.Handle == rootHandle {
			return queues, nil
		}
		// The kernel's defaults have no handle, and an ingress queue is not in our way.
		if foreign == nil && attrs.Handle != 0 && attrs.Parent != netlink.HANDLE_INGRESS {
			foreign = q
		}
	}
	if foreign != nil {
		return nil, fmt.Errorf("%s has a queueing set-up that is not the agent's (%s %s), and is left alone; `tc qdisc del dev %[1]s root` removes it",
			s.name, foreign.Type(), netlink.HandleStr(foreign.Attrs().Handle))
	}
	return nil, nil
}

// Apply changes only the classes that differ, so the others keep their packets. After an error traffic flows unshaped.
func (s *Shaper) Apply(layout Layout, control Control) error {
	err := s.apply(layout, control)
	if err != nil {
		_ = s.Release() // the first error is the one that says why
	}
	return err
}

func (s *Shaper) apply(layout Layout, control Control) error {
	link, err := s.link()
	if err != nil {
		return err
	}
	// An update fails if somebody has changed our queues, and then they are built anew.
	if s.tree != nil && s.tree.fits(link, control) && s.tree.update(layout) == nil {
		return nil
	}
	if err := s.Release(); err != nil {
		return err
	}
	if _, err := s.ownQueues(link); err != nil {
		return err
	}
	err = s.build(layout, control)
	if errors.Is(err, syscall.ENOENT) {
		return fmt.Errorf("shaping %s: %w; the kernel needs sch_htb, sch_tbf and cls_u32", s.name, err)
	} else if err != nil {
		return fmt.Errorf("shaping %s: %w", s.name, err)
	}
	return nil
}

func (s *Shaper) build(layout Layout, control Control) error {
	link, err := s.link() // as Release has left it
	if err != nil {
		return err
	}
	root := rootQueue(link.Attrs().Index)
	noteSegments(root, link)
	if err := s.kernel.QdiscAdd(root); err != nil {
		return err
	}
	s.limitSegments(link)
	s.tree, err = newTree(device{s.kernel, link.Attrs().Index, link.Attrs().MTU}, control)
	if err != nil {
		return err
	}
	return s.tree.update(layout)
}

// Read returns the usage since the last reading. It has no terminals while traffic flows unshaped.
// If the queues were taken away meanwhile, the next Apply builds them again.
func (s *Shaper) Read() (Usage, error) {
	if s.tree == nil {
		return Usage{}, nil
	}
	link, err := s.link()
	var queues []netlink.Qdisc
	if err == nil {
		queues, err = s.ownQueues(link)
	}
	if queues == nil {
		s.tree = nil
		return Usage{}, err
	}
	return s.tree.read(queues), nil
}

// Shaping reports whether the queues were in place when they were last set or read.
func (s *Shaper) Shaping() bool { return s.tree != nil }

// Release lets traffic flow unshaped. The kernel removes a root queue only if it has the handle that is named.
func (s *Shaper) Release() error {
	s.tree = nil
	link, err := s.link()
	if _, missing := errors.AsType[missingError](err); missing {
		return nil
	} else if err != nil {
		return err
	}
	s.restoreSegments(link)
	err = s.kernel.QdiscDel(rootQueue(link.Attrs().Index))
	switch {
	case errors.Is(err, syscall.EPERM):
		return fmt.Errorf("no permission to shape %s: run the agent as root, or with the capability CAP_NET_ADMIN", s.name)
	case err == nil || errors.Is(err, syscall.ENOENT) || errors.Is(err, syscall.EINVAL):
		return nil
	}
	return fmt.Errorf("removing the queues of %s: %w", s.name, err)
}

// Close releases the interface for good.
func (s *Shaper) Close() error {
	defer s.closeSockets()
	return s.Release()
}

func (s *Shaper) closeSockets() {
	s.kernel.Close()
	if s.lock != nil {
		_ = s.lock.Close()
	}
}
