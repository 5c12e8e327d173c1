//go:build !linux

package daemon

import "time"

var processStart = time.Now()

func uptime() time.Duration { return time.Since(processStart) }
