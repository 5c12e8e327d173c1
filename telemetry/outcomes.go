package telemetry

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/dbsd-project/dbsd/telemetry/internal/decode"
)

// tally counts one outcome and keeps the start of its latest message, which is made readable only when asked for.
type tally struct {
	count          uint64
	at             time.Duration
	why            string
	topic, payload []byte
}

func (s *Store) tallyOf(reason decode.Reason) *tally {
	t := s.outcomes[reason]
	if t == nil {
		t = new(tally)
		s.outcomes[reason] = t
	}
	return t
}

// count notes a refusal, or an acceptance if that is nil.
func (s *Store) count(a arrival, refusal *decode.Refusal) {
	const shownBytes = 120
	if refusal == nil {
		s.tallyOf(decode.Accepted).count++
		return
	}
	t := s.tallyOf(refusal.Reason)
	t.count, t.at, t.why = t.count+1, a.at, refusal.Text
	t.topic = append(t.topic[:0], a.Topic[:min(len(a.Topic), shownBytes)]...)
	t.payload = append(t.payload[:0], a.Payload[:min(len(a.Payload), shownBytes)]...)
}

func (t *tally) example() string {
	if t.why == "" {
		return ""
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) {
			return ' '
		} else if !unicode.IsPrint(r) {
			return unicode.ReplacementChar
		}
		return r
	}, fmt.Sprintf("%s: %s: %s", t.topic, t.why, t.payload))
}

// Outcomes returns the count of each outcome that has occurred, sorted by name.
func (s *Store) Outcomes() []Outcome {
	s.mu.Lock()
	defer s.mu.Unlock()
	outcomes := make([]Outcome, 0, len(s.outcomes))
	for _, reason := range slices.Sorted(maps.Keys(s.outcomes)) {
		t := s.outcomes[reason]
		outcomes = append(outcomes, Outcome{string(reason), t.count, t.example()})
	}
	return outcomes
}

// Problems names the devices with a wrong clock, and says when terminals are being turned away.
func (s *Store) Problems(now time.Time) []Problem {
	var problems []Problem
	errorsByID := map[string]time.Duration{}
	s.mu.Lock()
	at := now.Sub(s.epoch)
	if t := s.outcomes[decode.TooManyTerminals]; t != nil && at-t.at < problemLinger {
		problems = append(problems, Problem{string(decode.TooManyTerminals), "new terminals are turned away: " + t.why})
	}
	for from, device := range s.clocks {
		if lag := device.Error(); lag.Abs() > s.clockTolerance() && at-device.Heard() <= s.settings.ExpireAfter {
			errorsByID[from.id] = max(lag, cmp.Or(errorsByID[from.id], lag))
		}
	}
	s.mu.Unlock()
	if len(errorsByID) > 0 {
		problems = append(problems, Problem{"wrong_clock", describeClocks(errorsByID)})
	}
	return problems
}

func describeClocks(errorsByID map[string]time.Duration) string {
	const named = 5
	ids := slices.Sorted(maps.Keys(errorsByID))
	var parts []string
	for _, id := range ids[:min(len(ids), named)] {
		parts = append(parts, strconv.Quote(id)+" is "+describeLag(errorsByID[id]))
	}
	text := "wrong clock, measured against this computer's: " + strings.Join(parts, ", ")
	if len(ids) > named {
		text += fmt.Sprintf(", and %d more", len(ids)-named)
	}
	return text
}
