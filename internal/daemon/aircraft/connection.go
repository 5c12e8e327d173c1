package aircraft

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"net"
	"time"
)

const (
	redialAfter = time.Second
	// maxLineBytes is several times the longest SBS line.
	maxLineBytes = 1024
)

var (
	errNoAnswer = errors.New("it does not answer")
	errHungUp   = errors.New("it closed the connection")
)

// dialer's probes find out within about 10 s that a receiver has lost its power or its cable.
var dialer = net.Dialer{
	Timeout:         4 * time.Second,
	KeepAliveConfig: net.KeepAliveConfig{Enable: true, Idle: 4 * time.Second, Interval: 2 * time.Second, Count: 3},
}

// follow reads an SBS source until ctx is done, and connects again whenever it must.
func (w *Watch) follow(ctx context.Context, address string, r *sbsReceiver) {
	for {
		err := w.readLines(ctx, address, r)
		if op, ok := errors.AsType[*net.OpError](err); ok {
			err = op.Err // the alert names the address already
		}
		w.locked(func(now time.Duration) { r.fail(now, err) })
		select {
		case <-ctx.Done():
			return
		case <-time.After(redialAfter):
		}
	}
}

func (w *Watch) readLines(ctx context.Context, address string, r *sbsReceiver) error {
	conn, err := dialer.DialContext(ctx, "tcp", address)
	if err != nil {
		return err
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	w.locked(r.connect)
	lines := bufio.NewScanner(conn)
	lines.Split(splitLines)
	for lines.Scan() {
		w.locked(func(now time.Duration) {
			if report, ok := r.read(now, lines.Text()); ok {
				w.sky.Add(now, report)
			}
		})
	}
	if err := lines.Err(); err != nil {
		return err
	}
	return errHungUp
}

func (w *Watch) locked(do func(now time.Duration)) {
	w.mu.Lock()
	defer w.mu.Unlock()
	do(w.uptime())
}

// splitLines ends a line at CR or LF, and cuts up what has neither. It drops a last line that is torn, whose numbers may be too.
func splitLines(data []byte, _ bool) (advance int, line []byte, err error) {
	end := bytes.IndexAny(data, "\r\n")
	switch {
	case end >= 0 && bytes.HasPrefix(data[end:], []byte("\r\n")):
		return end + 2, data[:end], nil
	case end >= 0:
		return end + 1, data[:end], nil
	case len(data) >= maxLineBytes:
		return len(data), data, nil
	}
	return 0, nil, nil
}
