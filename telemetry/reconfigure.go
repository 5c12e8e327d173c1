package telemetry

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dbsd-project/dbsd/telemetry/internal/topic"
)

// Reconfigure gives the store other settings for the same site, and keeps its terminals. New default rates hold at once
// for every terminal that has named none, and new lifetimes from its next fix. [Store.Filters] may change.
func (s *Store) Reconfigure(settings StoreSettings) error {
	if err := settings.Validate(); err != nil {
		return err
	}
	routing, err := settings.routing()
	if err != nil {
		return err
	}
	settings.Transmitters = slices.Clone(settings.Transmitters)

	s.configuring.Lock()
	defer s.configuring.Unlock()
	s.mu.Lock()
	defer s.mu.Unlock()
	if settings.Site != s.settings.Site {
		return errors.New("the site cannot change, since the terminals' tracks are in its frame")
	}
	s.settings = settings
	s.routing = routing
	return nil
}

// SetFilters replaces the filters whose messages are handled. It does not wait for an outside broker, which goes on
// sending what a dropped filter matches until the next connection.
func (c *Client) SetFilters(filters []string) error {
	for _, filter := range filters {
		if err := topic.CheckFilter(filter); err != nil {
			return fmt.Errorf("the filter %q: %w", filter, err)
		}
	}
	next := &filterSet{list: slices.Clone(filters), replaced: make(chan struct{})}
	if old := c.filters.Swap(next); old != nil {
		close(old.replaced)
	}
	return nil
}

// filterSet never changes. Its channel closes when another takes its place.
type filterSet struct {
	list     []string
	replaced chan struct{}
}
