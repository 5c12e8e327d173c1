package agent

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"strings"

	"golang.org/x/sys/unix"
)

// Shrink makes the process small, for a program that will be only an agent from here on.
func Shrink() {
	runtime.GOMAXPROCS(1) // each processor has caches of its own
	debug.SetGCPercent(25)
	unmapProgram()
}

// unmapProgram lets go of the program's pages, most of which only the other commands' start-up has touched.
// They are read-only and backed by the file, so those that the agent uses come back by themselves.
func unmapProgram() {
	path, err := os.Executable()
	if err != nil {
		return
	}
	maps, _ := os.ReadFile("/proc/self/maps")
	for line := range strings.Lines(string(maps)) {
		var from, to uintptr
		var access string
		_, err := fmt.Sscanf(line, "%x-%x %s", &from, &to, &access)
		if err == nil && access == "r-xp" && strings.HasSuffix(line, " "+path+"\n") {
			_, _, _ = unix.Syscall(unix.SYS_MADVISE, from, to-from, unix.MADV_DONTNEED)
		}
	}
}
