package decode

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"
)

// Topic is a filter on which a format is usually sent.
type Topic struct {
	Filter string
	// Extra topics give way to a source that names them.
	Extra bool
	// StaleAfter and ExpireAfter, if set, suit devices that report seldom.
	StaleAfter, ExpireAfter time.Duration
	// read, if set, stands in for the format's own.
	read reader
}

// format has one of text, read and preset. Only a preset's fields can be mapped.
type format struct {
	text   Func
	read   reader
	preset preset
	topics []Topic
	// slow devices send every few minutes at best, as LoRa's duty cycle demands.
	slow bool
}

// No tracker's altitude is used: its datum varies, and its error is many times a terminal's height.
var formats = map[string]format{
	"json":           {preset: plainJSON},
	"owntracks":      {read: ownTracks, topics: []Topic{{Filter: "owntracks/+/+"}}},
	"network-survey": {read: networkSurvey(), topics: networkSurveyTopics},
	"traccar":        {read: traccar, topics: []Topic{{Filter: "positions"}}},
	"gpsd":           {read: gpsd, topics: []Topic{{Filter: "gpsd/#"}}},
	"nmea":           {text: nmea, topics: []Topic{{Filter: "nmea/#"}}},
	"geojson":        {read: geoJSON, topics: []Topic{{Filter: "geojson/#"}}},
	"meshtastic": {preset: meshtastic, slow: true, topics: []Topic{
		{Filter: "msh/2/json/#"}, {Filter: "msh/+/2/json/#"}, {Filter: "msh/+/+/2/json/#"}, {Filter: "msh/+/+/+/2/json/#"},
	}},
	"chirpstack": {preset: chirpStack, slow: true, topics: []Topic{
		{Filter: "application/+/device/+/event/up"}, {Filter: "application/+/device/+/event/location"},
	}},
	"things-stack": {preset: thingsStack, slow: true, topics: []Topic{
		{Filter: "v3/+/devices/+/up"}, {Filter: "v3/+/devices/+/location/solved"},
	}},
}

// Settings describe a source of messages, as the config does.
type Settings struct {
	Format, Topic string
	Fields        map[string]string
	When, Valid   string
}

// Source reads the messages of one configured source. It is safe for concurrent use.
type Source struct {
	format      format
	topic       string
	paths       []path
	when, valid condition
	misses      misses
}

// NewSource checks the settings. An error starts with the key at fault.
func NewSource(settings Settings) (*Source, error) {
	name := strings.ToLower(settings.Format)
	format, known := formats[name]
	switch {
	case !known:
		return nil, fmt.Errorf("format: %.40q is not one of %s", name, strings.Join(slices.Sorted(maps.Keys(formats)), ", "))
	case len(settings.Fields) > 0 && format.preset == nil:
		return nil, fmt.Errorf("fields: only json, meshtastic, chirpstack and things-stack take them, not %s", name)
	case settings.When+settings.Valid != "" && format.text != nil:
		return nil, fmt.Errorf("format: %s is not JSON, and so takes neither when nor valid", name)
	}
	s := &Source{format: format, topic: settings.Topic}
	var err error
	s.paths, err = parsePaths(settings.Fields)
	if err != nil {
		return nil, err
	}
	if name == "json" && slices.ContainsFunc(s.paths, isMeshtasticPath) {
		s.format.preset = meshtastic // the paths alone would take a waypoint for its sender's place
	}
	s.when, err = parseCondition(settings.When)
	if err != nil {
		return nil, fmt.Errorf("when: %w", err)
	}
	s.valid, err = parseCondition(settings.Valid)
	if err != nil {
		return nil, fmt.Errorf("valid: %w", err)
	}
	return s, nil
}

// Topics returns the source's own topic, or else its format's usual ones.
func (s *Source) Topics() []Topic {
	topics := slices.Clone(s.format.topics)
	if s.topic != "" {
		topics = []Topic{{Filter: s.topic}}
	}
	if s.format.slow {
		for i := range topics {
			topics[i].StaleAfter, topics[i].ExpireAfter = 20*time.Minute, time.Hour
		}
	}
	return topics
}

// Decoder returns the decoder for one of the source's topics.
func (s *Source) Decoder(topic Topic) Func {
	if s.format.text != nil {
		return s.format.text
	}
	read := topic.read
	if read == nil {
		read = s.format.read
	}
	return func(text string, now time.Time) []Record {
		return readObjects(text, func(message gjson.Result) []Record { return s.readObject(read, message, now) })
	}
}

func (s *Source) readObject(read reader, message gjson.Result, now time.Time) []Record {
	if s.when.given() {
		holds := s.when.holds(message)
		s.misses.note("when", s.when.text, holds, message, now)
		if !holds {
			return nil
		}
	}
	var records []Record
	if read != nil {
		records = read(message)
	} else {
		records = s.readMapped(message, now)
	}
	if !s.valid.holds(message) {
		for i := range records {
			records[i].Refusal = Refuse(NoFix, "the rule valid: %.80s does not hold", s.valid.text)
		}
	}
	return records
}
