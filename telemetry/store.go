package telemetry

import (
	"cmp"
	"maps"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/dbsd-project/dbsd/telemetry/internal/decode"
	"github.com/dbsd-project/dbsd/telemetry/internal/track"
)

const (
	maxReports = 1 << 16
	// wifiLifetime is long because access points are scanned for rarely.
	wifiLifetime = 10 * time.Minute
	// clockLifetime outlasts the pauses of a phone that is saving its battery.
	clockLifetime = 20 * time.Minute
)

// Store turns messages into terminals and channel reports. It does no I/O and is safe for concurrent use.
// It measures ages by the monotonic reading of each now, where there is one, so the wall clock may step.
type Store struct {
	// settings and routing change under both locks, so either is enough to read them. Configuring is taken first.
	configuring sync.RWMutex
	settings    StoreSettings
	routing     routing

	mu sync.Mutex
	// epoch is the first now. Every other moment is kept as the time since then.
	epoch     time.Time
	sweptAt   time.Duration
	terminals map[string]*followed
	// roster holds the same terminals. It is only appended to or replaced, so Terminals can walk it in stages.
	roster   []*followed
	clocks   map[sender]*senderClock
	ratings  map[string]rating
	reports  []Report
	seen     [2]map[reportKey]bool
	wifi     map[string]wifiCount
	outcomes map[decode.Reason]*tally
}

type followed struct {
	id                  string
	track               track.Track
	staleAt, expiresAt  time.Duration
	targetMbps, minMbps decode.Optional
	weight              float64
	ip                  netip.Addr
}

type wifiCount struct {
	aps int
	at  time.Duration
}

// NewStore returns an empty store.
func NewStore(s StoreSettings) (*Store, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	routing, err := s.routing()
	s.Transmitters = slices.Clone(s.Transmitters)
	return &Store{
		settings: s, routing: routing, terminals: map[string]*followed{}, clocks: map[sender]*senderClock{}, ratings: map[string]rating{},
		wifi: map[string]wifiCount{}, outcomes: map[decode.Reason]*tally{},
	}, err
}

// Filters returns the topic filters to subscribe to.
func (s *Store) Filters() []string {
	s.configuring.RLock()
	defer s.configuring.RUnlock()
	var filters []string
	for _, r := range s.routing.routes {
		if !slices.Contains(filters, r.filter) {
			filters = append(filters, r.filter)
		}
	}
	return filters
}

// Terminals returns the terminals that have not expired, as they are at now, sorted by id.
func (s *Store) Terminals(now time.Time) []Terminal {
	s.mu.Lock()
	roster, at := s.roster, now.Sub(s.epoch)
	s.mu.Unlock()

	terminals := make([]Terminal, 0, len(roster))
	for batch := range slices.Chunk(roster, 256) { // Ingest waits for one batch at most
		s.mu.Lock()
		for _, t := range batch {
			if !s.expired(t, at) {
				terminals = append(terminals, s.describe(t, at))
			}
		}
		s.mu.Unlock()
	}
	slices.SortFunc(terminals, func(a, b Terminal) int { return strings.Compare(a.ID, b.ID) })
	return terminals
}

func (s *Store) describe(t *followed, at time.Duration) Terminal {
	position, velocity := t.track.Estimate(at)
	age := max(0, at-t.track.Newest())
	targetMbps, minMbps := t.targetMbps.Or(s.settings.TargetMbps), t.minMbps.Or(s.settings.MinMbps)
	return Terminal{
		ID: t.id, Position: s.settings.Terrain.Above(position, handHeightM), VelocityMPS: velocity, Age: age, Stale: at > t.staleAt,
		TargetMbps: targetMbps, MinMbps: min(minMbps, targetMbps), Weight: cmp.Or(t.weight, 1), IP: t.ip,
	}
}

func (s *Store) expired(t *followed, at time.Duration) bool {
	return at > t.expiresAt
}

// sweep frees what has expired, at most once a second.
func (s *Store) sweep(at time.Duration) {
	if (at - s.sweptAt).Abs() < time.Second {
		return
	}
	s.sweptAt = at
	gone := func(t *followed) bool { return s.expired(t, at) }
	if slices.ContainsFunc(s.roster, gone) {
		s.roster = slices.DeleteFunc(slices.Clone(s.roster), gone)
		maps.DeleteFunc(s.terminals, func(_ string, t *followed) bool { return gone(t) })
	}
	full := s.clocksFull()
	maps.DeleteFunc(s.clocks, func(_ sender, c *senderClock) bool {
		silence := at - c.Heard()
		return silence > max(clockLifetime, c.expireAfter) || full && silence > s.settings.StaleAfter
	})
	maps.DeleteFunc(s.ratings, func(_ string, r rating) bool { return at-r.at > ratingLifetime })
}

// TakeReports returns the reports accepted since the last call, in order of arrival.
func (s *Store) TakeReports() []Report {
	s.mu.Lock()
	defer s.mu.Unlock()
	reports := s.reports
	s.reports = nil
	return reports
}

// WiFiAPs returns the number of access points that each drone last heard, if that was within ten minutes.
func (s *Store) WiFiAPs(now time.Time) map[string]int {
	s.mu.Lock()
	defer s.mu.Unlock()
	counts := map[string]int{}
	for drone, count := range s.wifi {
		if now.Sub(s.epoch)-count.at <= wifiLifetime {
			counts[drone] = count.aps
		}
	}
	return counts
}
