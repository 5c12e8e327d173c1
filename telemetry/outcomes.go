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
	if refusal == nil {
		s.tallyOf(decode.Accepted).count++
		return
	}
	t := s.tallyOf(refusal.Reason)
	t.count, t.at, t.why = t.count+1, a.at, refusal.Text
	t.topic = append(t.topic[:0], a.Topic[:min(len(a.Topic), maxShownBytes)]...)
	t.payload = append(t.payload[:0], a.Payload[:min(len(a.Payload), maxShownBytes)]...)
}

func (t *tally) example() string {
	if t.why == "" {
		return ""
	}
	return printable(fmt.Sprintf("%s: %s: %s", t.topic, t.why, t.payload))
}

// printable makes what a device has sent into one line that is safe to show.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) {
			return ' '
		} else if !unicode.IsPrint(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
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

// Problems names the devices with a wrong clock and the paths that match no message, and says when terminals are being turned away.
func (s *Store) Problems(now time.Time) []Problem {
	problems := s.unmatched(now)
	errorsByID := map[string]time.Duration{}
	s.mu.Lock()
	at := now.Sub(s.epoch)
	if t := s.outcomes[decode.TooManyTerminals]; t != nil && at-t.at < problemLinger {
		problems = append(problems, Problem{string(decode.TooManyTerminals), "new terminals are turned away: " + t.why})
	}
	for from, device := range s.clocks {
		if lag := device.Error(); lag.Abs() > s.clockTolerance() && at-device.Heard() <= device.expireAfter {
			errorsByID[from.id] = max(lag, cmp.Or(errorsByID[from.id], lag))
		}
	}
	s.mu.Unlock()
	if len(errorsByID) > 0 {
		problems = append(problems, Problem{"wrong_clock", describeClocks(errorsByID)})
	}
	return problems
}

func (s *Store) unmatched(now time.Time) []Problem {
	s.configuring.RLock()
	defer s.configuring.RUnlock()
	var texts []string
	for i, source := range s.routing.sources {
		for _, text := range source.Unmatched(now) {
			texts = append(texts, fmt.Sprintf("sources[%d].%s", i, text))
		}
	}
	if len(texts) == 0 {
		return nil
	}
	text := "in the config, " + texts[0]
	if len(texts) > 1 {
		var keys []string
		for _, other := range texts[1:] {
			key, _, _ := strings.Cut(other, ":")
			keys = append(keys, key)
		}
		text += "; also unmatched: " + strings.Join(keys, ", ")
	}
	return []Problem{{"unmatched_path", printable(text)}}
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
