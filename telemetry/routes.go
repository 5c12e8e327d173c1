package telemetry

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dbsd-project/dbsd/telemetry/internal/decode"
	"github.com/dbsd-project/dbsd/telemetry/internal/topic"
)

// route leads the messages that match a filter to their decoder.
type route struct {
	filter string
	decode decode.Func
	// drone is set where the sender is a drone and not a terminal.
	drone bool
}

// routes lists our own topics and then the sources. The first that matches takes a message.
func (s StoreSettings) routes() ([]route, error) {
	routes := []route{
		{s.Prefix + "/terminals/+/position", decode.Position, false},
		{s.Prefix + "/terminals/+/channel", decode.TerminalChannel, false},
		{s.Prefix + "/drones/+/channel", decode.DroneChannel, true},
	}
	var f faults
	for i, source := range s.Sources {
		key := fmt.Sprintf("sources[%d]", i)
		decoder, filters, err := decode.ForSource(source.Format, source.Fields)
		if err != nil {
			f = append(f, fmt.Errorf("%s.%w", key, err))
			continue
		}
		if source.Topic != "" {
			filters = []string{source.Topic}
		}
		f.unless(len(filters) > 0, key+".topic", `is needed for the format %s, such as "gps/+"`, source.Format)
		for _, filter := range filters {
			err := topic.CheckFilter(filter)
			f.unless(err == nil, key+".topic", "%.80q: %v", filter, err)
			taken := slices.ContainsFunc(routes, func(r route) bool { return r.filter == filter })
			f.unless(!taken, key+".topic", "%.80q is already read in another way", filter)
			routes = append(routes, route{filter, decoder, false})
		}
	}
	return routes, errors.Join(f...)
}
