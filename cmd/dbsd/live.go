package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"golang.org/x/term"

	"github.com/dbsd-project/dbsd/internal/console/statustext"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

// terminalSize fails if out is not a terminal that can be drawn on.
func terminalSize(out io.Writer) (columns, rows int, ok bool) {
	file, isFile := out.(*os.File)
	if !isFile || os.Getenv("TERM") == "dumb" {
		return 0, 0, false
	}
	columns, rows, err := term.GetSize(int(file.Fd()))
	return columns, rows, err == nil && columns > 0 && rows > 0
}

// showLive redraws the status in place on a terminal. Elsewhere it prints each event, and a line every few seconds.
func showLive(ctx context.Context, out io.Writer, state func() *view.State) {
	const redraw, linePeriod, keptRows = 250 * time.Millisecond, 5 * time.Second, 6
	var (
		drawnRows int
		lastEvent view.Event
		printedAt = time.Now()
	)
	for ticks := time.Tick(redraw); ; {
		select {
		case <-ctx.Done():
			return
		case <-ticks:
		}
		now := state()
		if columns, rows, ok := terminalSize(out); ok {
			lines := slices.Collect(strings.Lines(statustext.Render(now, statustext.Options{Events: 5, Width: columns - 1})))
			lines = lines[:min(len(lines), max(1, rows-keptRows))] // the link stays on screen
			fmt.Fprint(out, strings.Repeat("\x1b[A", drawnRows)+"\r"+strings.ReplaceAll(strings.Join(lines, ""), "\n", "\x1b[K\n")+"\x1b[J")
			drawnRows = len(lines)
			continue
		}
		for _, event := range now.Events[slices.Index(now.Events, lastEvent)+1:] {
			fmt.Fprintln(out, statustext.Event(event))
			lastEvent = event
		}
		if time.Since(printedAt) >= linePeriod {
			printedAt = time.Now()
			fmt.Fprintln(out, statustext.Line(now))
		}
	}
}
