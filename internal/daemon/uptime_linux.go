package daemon

import (
	"time"

	"golang.org/x/sys/unix"
)

// uptime is not Go's monotonic clock, which stops while a laptop sleeps: old positions would pass for fresh.
func uptime() time.Duration {
	var t unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_BOOTTIME, &t) // every kernel that runs Go has it
	return time.Duration(t.Nano())
}
