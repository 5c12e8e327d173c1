package recorder

import (
	"errors"
	"fmt"
	"io/fs"
	"sync"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/flightlog/record"
)

// hungAfter is how long a round of writing may take before the disk is taken to hang.
const hungAfter = 5 * time.Second

// health is the writer's last word on the record, for other goroutines to read.
type health struct {
	mu    sync.Mutex
	alert fleet.Notice
	setAt time.Time
}

func nearLimit(s *store) bool { return s.full || s.usedBytes >= s.settings.MaxBytes/10*9 }

func (h *health) set(cause error, gap *record.Gap, s *store) {
	const advice = "Move old flights out of %s, or raise recorder.max_size_mb."
	limitMB := float64(s.settings.MaxBytes) / (1 << 20)
	var alert fleet.Notice
	switch {
	case s.full:
		alert = warning("recorder_limit", "Recording has stopped: the records have reached their limit of %.0f MB. "+advice, limitMB, s.settings.Dir)
	case gap != nil && (errors.Is(cause, errBehind) || errors.Is(cause, errEncoding)):
		alert = warning("recorder_dropping", "The flight record is losing entries: %s.", gap.Cause)
	case gap != nil && errors.Is(cause, errRemoved):
		alert = warning("recorder_dropping", "The flight record misses its beginning: %s.", gap.Cause)
	case gap != nil:
		alert = warning("recorder_disk", "The flight is not being recorded in %s: %s. Recording resumes by itself once that is mended.", s.settings.Dir, gap.Cause)
	case nearLimit(s):
		alert = warning("recorder_near_limit", "The records have used over 90 %% of their limit of %.0f MB. "+advice, limitMB, s.settings.Dir)
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	h.alert = alert
	h.setAt = time.Now()
}

func (h *health) alerts(now time.Time) []fleet.Notice {
	h.mu.Lock()
	defer h.mu.Unlock()
	switch {
	case now.Sub(h.setAt) > hungAfter:
		return []fleet.Notice{warning("recorder_disk", "The flight is not being recorded: the disk does not answer.")}
	case h.alert.Code != "":
		return []fleet.Notice{h.alert}
	}
	return nil
}

func warning(code, format string, args ...any) fleet.Notice {
	return fleet.Notice{Code: code, Severity: fleet.Warning, Text: fmt.Sprintf(format, args...)}
}

// causeText leaves out which file met a fault, since all of them do.
func causeText(err error) string {
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		return path.Err.Error()
	}
	return err.Error()
}
