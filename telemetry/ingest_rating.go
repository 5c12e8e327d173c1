package telemetry

import (
	"strings"
	"time"

	"github.com/dbsd-project/dbsd/telemetry/internal/decode"
)

// ratingLifetime reaches the next instant's sentences, since some receivers send the unrated ones first.
const ratingLifetime = 2500 * time.Millisecond

// rating is what a receiver last said of the quality of its fix.
type rating struct {
	at        time.Duration
	accuracyM float64
	refusal   *decode.Refusal
}

// shareRating carries a rating from one message to the same receiver's next, as when NMEA is piped line by line.
func (s *Store) shareRating(a arrival, r *decode.Record) {
	if r.Quality == 0 || a.Retained || len(r.ID) > maxIDBytes {
		return
	}
	last, known := s.ratings[r.ID]
	switch {
	case r.Quality == decode.Unrated:
		if known && r.Refusal == nil && a.at-last.at <= ratingLifetime {
			r.Fix.AccuracyM, r.Refusal = last.accuracyM, last.refusal
		}
	case r.Refusal != nil && r.Refusal.Reason != decode.NoFix:
	case known || len(s.ratings) < s.settings.MaxTerminals:
		s.ratings[strings.Clone(r.ID)] = rating{a.at, r.Fix.AccuracyM, r.Refusal}
	}
}
