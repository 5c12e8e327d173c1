package telemetry

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dbsd-project/dbsd/telemetry/internal/decode"
	"github.com/dbsd-project/dbsd/telemetry/internal/topic"
)

// route leads the messages that match a filter to their decoder.
type route struct {
	filter string
	decode decode.Func
	// drone is set where the sender is a drone and not a terminal.
	drone bool
	// conditional is set where a message that is not for this route may be for a later one.
	conditional             bool
	staleAfter, expireAfter time.Duration
}

// routing is our own topics and then the sources'. The first route that matches takes a message.
type routing struct {
	routes []route
	// sources are in the order of the settings.
	sources []*decode.Source
}

func (s StoreSettings) routing() (routing, error) {
	own := func(below string, decoder decode.Func, drone bool) route {
		return route{filter: s.Prefix + below, decode: decoder, drone: drone, staleAfter: s.StaleAfter, expireAfter: s.ExpireAfter}
	}
	all := routing{routes: []route{
		own("/terminals/+/position", decode.Position, false),
		own("/terminals/+/channel", decode.TerminalChannel, false),
		own("/drones/+/channel", decode.DroneChannel, true),
	}}
	var f faults
	for i, source := range s.Sources {
		f = append(f, all.add(s, fmt.Sprintf("sources[%d]", i), source)...)
	}
	return all, errors.Join(f...)
}

func (all *routing) add(s StoreSettings, key string, source Source) faults {
	// A station needs every fix of a terminal, so it takes no turn in a group but subscribes by itself.
	_, filter, _ := topic.CutShare(source.Topic)
	reader, err := decode.NewSource(decode.Settings{Format: source.Format, Topic: filter, Fields: source.Fields, When: source.When, Valid: source.Valid})
	if err != nil {
		return faults{fmt.Errorf("%s.%w", key, err)}
	}
	all.sources = append(all.sources, reader)

	var f faults
	if source.Topic != "" {
		err := topic.CheckFilter(source.Topic)
		f.unless(err == nil, key+".topic", "%.80q: %v", source.Topic, err)
	}
	f.unless(source.Topic != "" || len(reader.Topics()) > 0, key+".topic", `is needed for the format %s, such as "gps/+"`, source.Format)
	f.unless(source.StaleAfter >= 0, key+".stale_after", "must not be negative")
	f.unless(source.ExpireAfter >= 0, key+".expire_after", "must not be negative")
	for _, usual := range reader.Topics() {
		if usual.Extra && slices.ContainsFunc(s.Sources, func(other Source) bool { return other.Topic == usual.Filter }) {
			continue
		}
		taken := slices.ContainsFunc(all.routes, func(r route) bool { return r.filter == usual.Filter && !r.conditional })
		f.unless(!taken, key+".topic", "%.80q is already read in another way", usual.Filter)
		r := route{filter: usual.Filter, decode: reader.Decoder(usual), conditional: strings.TrimSpace(source.When) != ""}
		r.expireAfter = cmp.Or(source.ExpireAfter, max(usual.ExpireAfter, s.ExpireAfter, source.StaleAfter))
		r.staleAfter = cmp.Or(source.StaleAfter, min(max(usual.StaleAfter, s.StaleAfter), r.expireAfter))
		f.unless(r.staleAfter <= r.expireAfter, key+".expire_after", "must be at least the source's stale_after, %v", r.staleAfter)
		all.routes = append(all.routes, r)
	}
	return f
}

// read returns a message's records, the route that took it, and what that route's wildcards matched.
func (all *routing) read(m Message, now time.Time) ([]decode.Record, *route, string) {
	for i := range all.routes {
		r := &all.routes[i]
		wild, matches := topic.Match(r.filter, m.Topic)
		if !matches {
			continue
		}
		if records := decode.Message(r.decode, m.Payload, now); len(records) > 0 || !r.conditional {
			return records, r, wild
		}
	}
	return nil, nil, ""
}

// isOutput reports whether only the station with this prefix may publish on a topic.
func isOutput(prefix, name string) bool {
	below, ours := strings.CutPrefix(name, prefix)
	if !ours || !strings.HasPrefix(below, "/") {
		return false
	}
	first, rest, _ := strings.Cut(below[1:], "/")
	if first == "drones" {
		_, rest, _ = strings.Cut(rest, "/")
	}
	if first == "drones" || first == stationName {
		return rest == "allocation"
	}
	return first == "plan" || first == "allocation" || first == statusTopic || first == "events"
}
