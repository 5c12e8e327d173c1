package console

import (
	"fmt"
	"net/http"
	"time"
)

const (
	// maxStreams is for each role.
	maxStreams = 32
	// streamBytesPerS spaces large states out, down to one a second, to spare a tablet's Wi-Fi.
	streamBytesPerS = 1 << 20
)

// getStream sends the newest state whenever the client is ready for one. Nothing queues for a slow client.
func (s *Server) getStream(w http.ResponseWriter, r *http.Request) {
	streamSlots := s.streamSlots[s.roleOf(r)]
	select {
	case streamSlots <- struct{}{}:
		defer func() { <-streamSlots }()
	default:
		w.Header().Set("Retry-After", "5")
		fail(w, http.StatusServiceUnavailable, fmt.Sprintf("this token already has %d streams open", maxStreams))
		return
	}
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("X-Accel-Buffering", "no")
	if r.Method == http.MethodHead {
		return
	}
	for {
		state, changed := s.feed.next()
		data, err := s.feed.encode(state)
		if err != nil {
			return
		}
		throttle := time.After(min(time.Second, time.Duration(len(data))*time.Second/streamBytesPerS))
		if sendEvent(w, data) != nil || !await(r, throttle) || !await(r, changed) {
			return
		}
	}
}

func sendEvent(w http.ResponseWriter, data []byte) error {
	control := http.NewResponseController(w)
	if err := control.SetWriteDeadline(time.Now().Add(writeTimeout)); err != nil {
		return err
	}
	for _, part := range [][]byte{[]byte("data: "), data, []byte("\n\n")} {
		if _, err := w.Write(part); err != nil {
			return err
		}
	}
	return control.Flush()
}

// await reports false if the request ends first.
func await[T any](r *http.Request, signal <-chan T) bool {
	select {
	case <-signal:
		return true
	case <-r.Context().Done():
		return false
	}
}
