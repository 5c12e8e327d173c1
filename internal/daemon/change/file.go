package change

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"strings"

	"github.com/dbsd-project/dbsd/internal/files/textfile"
)

const fileVersion = 1

// header is the file's first line. Each further line is one entry, so that damage costs only the lines that it touches.
type header struct {
	Version int `json:"version"`
	// CRC32 covers the entries, without the space around them.
	CRC32 uint32 `json:"crc32"`
}

// entry has one field set.
type entry struct {
	Lost     string     `json:"lost,omitempty"`
	Zone     *Zone      `json:"zone,omitempty"`
	Pin      *storedPin `json:"pin,omitempty"`
	Terminal *Terminal  `json:"terminal,omitempty"`
}

type storedPin struct {
	Drone string `json:"drone"`
	Place
}

// Save returns the set for New. Places are on the globe, so that they outlast a change of the site.
func (s *Set) Save() []byte {
	var lines []string
	add := func(e entry) {
		line, _ := json.Marshal(e) // every number was checked, and nothing else can fail
		lines = append(lines, string(line))
	}
	if s.lost != "" {
		add(entry{Lost: s.lost})
	}
	for _, z := range s.zones {
		add(entry{Zone: &z.Zone})
	}
	for _, p := range s.pins {
		add(entry{Pin: &storedPin{p.Drone, p.place}})
	}
	for _, t := range s.terminals {
		add(entry{Terminal: &t})
	}
	first, _ := json.Marshal(header{Version: fileVersion, CRC32: checksum(lines)})
	return []byte(strings.Join(append([]string{string(first)}, lines...), "\n") + "\n")
}

func checksum(lines []string) uint32 { return crc32.ChecksumIEEE([]byte(strings.Join(lines, "\n"))) }

// New returns a set with what an earlier Save held, or an empty one for nil, and gives its zones to the fleet.
// Of damaged data it keeps all that can be read. Damage then says what is wrong, and the caller should MarkLost.
func New(vehicles Fleet, station Station, saved []byte) (s *Set, damage error) {
	s = &Set{fleet: vehicles, station: station, spares: map[string]bool{}}
	if saved == nil {
		return s, nil
	}
	lines := linesOf(saved)
	damage = checkHeader(lines)
	for i, line := range lines {
		if err := s.restore(line); err != nil && i > 0 {
			damage = cmp.Or(damage, fmt.Errorf("entry %d: %w", i, err))
		}
	}
	return s, damage
}

// MarkLost notes that some changes may be missing. That is saved too, and stands until the operator confirms.
func (s *Set) MarkLost(why string) {
	s.lost = why
	s.revision++
}

func linesOf(saved []byte) (lines []string) {
	text, err := textfile.Decode(saved)
	if err != nil {
		text = strings.ReplaceAll(string(saved), "\x00", "\n") // the lines around the damage are still good
	}
	for line := range strings.Lines(text) {
		if trimmed := strings.TrimSpace(line); trimmed != "" {
			lines = append(lines, trimmed)
		}
	}
	return lines
}

func checkHeader(lines []string) error {
	var h header
	switch {
	case len(lines) == 0:
		return errors.New("it is empty")
	case json.Unmarshal([]byte(lines[0]), &h) != nil || h.Version == 0:
		return errors.New("its first line cannot be read")
	case h.Version != fileVersion:
		return fmt.Errorf("it has version %d, and this dbsd reads version %d", h.Version, fileVersion)
	case h.CRC32 != checksum(lines[1:]):
		return errors.New("it does not match its checksum")
	}
	return nil
}

// restore takes places at any distance, since the site may have moved.
func (s *Set) restore(line string) error {
	var e entry
	if err := json.Unmarshal([]byte(line), &e); err != nil {
		return err
	}
	switch {
	case e.Zone != nil:
		return s.restoreZone(*e.Zone)
	case e.Pin != nil:
		return s.restorePin(*e.Pin)
	case e.Terminal != nil:
		return s.putTerminal(*e.Terminal)
	case e.Lost != "":
		s.lost = e.Lost
		return nil
	}
	return errors.New("it is no zone, pin or terminal")
}

func (s *Set) restoreZone(z Zone) error {
	area, err := z.area(s.station.Site, math.Inf(1))
	if err != nil {
		return err
	}
	if s.zoneIndex(z.Name) >= 0 || len(s.zones) >= maxZones {
		return fmt.Errorf("zone %s is one too many", z.Name)
	}
	zones := append(s.zones, addedZone{z, area})
	if err := s.fleet.SetZones(allZones(s.station, zones)); err != nil {
		return fmt.Errorf("zone %s: %w", z.Name, err)
	}
	s.zones = zones
	return nil
}

// restorePin keeps the pin of a drone that the config has lost. Its first review suspends it, and says so.
func (s *Set) restorePin(p storedPin) error {
	at, err := p.point(s.station, math.Inf(1))
	if err != nil {
		return err
	}
	if !isPlain(p.Drone) || s.pinIndex(p.Drone) >= 0 {
		return fmt.Errorf("the pin of %s is one too many", shown(p.Drone))
	}
	s.pins = append(s.pins, newPin(p.Drone, p.Place, at))
	return nil
}
