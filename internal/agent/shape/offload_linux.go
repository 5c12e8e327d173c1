package shape

import (
	"github.com/vishvananda/netlink"
)

// A server on this very computer hands the queues lumps of up to 64 KiB. Its TCP stalls for up to a second when a
// short queue drops part of one. So while we shape, the interface tells local senders to send single packets.
// What it allowed before is noted in the root queue, as the length of a side queue that is otherwise unused,
// where the next agent finds it if this one is killed.

func noteSegments(root *netlink.Htb, link netlink.Link) {
	root.DirectQlen = new(max(1, link.Attrs().GSOMaxSegs))
}

// limitSegments may fail on an old kernel, which costs only local senders their smoothness.
func (s *Shaper) limitSegments(link netlink.Link) {
	s.usualSegments = link.Attrs().GSOMaxSegs
	_ = s.kernel.LinkSetGSOMaxSegs(link, 1)
}

func (s *Shaper) restoreSegments(link netlink.Link) {
	if link.Attrs().GSOMaxSegs != 1 {
		return
	}
	queues, _ := s.ownQueues(link)
	for _, q := range queues {
		if root, is := q.(*netlink.Htb); is && root.DirectQlen != nil {
			s.usualSegments = *root.DirectQlen
		}
	}
	if s.usualSegments > 1 {
		_ = s.kernel.LinkSetGSOMaxSegs(link, int(s.usualSegments)) // without the privilege, Release says so next
	}
}
