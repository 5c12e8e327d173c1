package telemetry

import (
	"strings"
	"time"

	"github.com/dbsd-project/dbsd/telemetry/internal/decode"
)

const stationName = "station"

func (s *Store) takeSignal(a arrival, at time.Duration, drone bool, r *decode.Record) *decode.Refusal {
	if r.Signal.Refusal != nil {
		return r.Signal.Refusal
	}
	from, refusal := s.sourceOf(r.Signal)
	if refusal != nil {
		return refusal
	}
	report := Report{Time: a.now.Add(at - a.at), From: from.ID, Backhaul: drone, Unheard: r.Signal.Kind == decode.Unheard, Serving: r.Signal.Serving}
	receiverGainDBi := s.settings.TerminalGainDBi
	if drone {
		if from.ID != stationName {
			return decode.Refuse(decode.UnknownTransmitter, "a drone's backhaul comes from the station, not from %q", from.ID)
		}
		receiver := s.transmitter(r.ID)
		report.To, receiverGainDBi = receiver.ID, receiver.AntennaGainDBi
	} else {
		t, known := s.terminals[r.ID], false
		if t != nil && !s.expired(t, a.at) {
			report.To = t.id
			report.At, known = t.track.Where(at)
			report.At = s.settings.Terrain.Above(report.At, handHeightM)
		}
		if !known {
			return decode.Refuse(decode.NoPosition, "it is not known where %q was when it measured this", r.ID)
		}
	}

	report.PathLossDB = from.pathLossDB(r.Signal, receiverGainDBi)
	if !report.Unheard && (report.PathLossDB < decode.MinPathLossDB || report.PathLossDB > decode.MaxPathLossDB) {
		return decode.Refuse(decode.PlaceholderSignal, "with the power of %q this is a path loss of %.0f dB, which no link has", from.ID, report.PathLossDB)
	}
	if s.repeats(sender{r.ID, drone, r.Fix == nil}, r.Time, report) {
		return decode.Refuse(decode.Duplicate, "this report has come before")
	}
	if len(s.reports) >= maxReports {
		return decode.Refuse(decode.Backlog, "%d reports are waiting to be learned from", maxReports)
	}
	s.reports = append(s.reports, report)
	return nil
}

// reportKey tells one measurement from another. Those without a time cannot be told from their duplicates.
type reportKey struct {
	sender
	from       string
	stampNs    int64
	pathLossDB float64
}

// repeats notes a report, and says whether it is among the last few thousand.
func (s *Store) repeats(by sender, stamp time.Time, r Report) bool {
	const generation = 4096
	if stamp.IsZero() {
		return false
	}
	by.id = r.To // the same text, but no part of the message
	key := reportKey{by, r.From, stamp.UnixNano(), r.PathLossDB}
	if s.seen[0][key] || s.seen[1][key] {
		return true
	}
	if s.seen[0] == nil || len(s.seen[0]) >= generation {
		s.seen = [2]map[reportKey]bool{{}, s.seen[0]}
	}
	s.seen[0][key] = true
	return false
}

func (t *Transmitter) pathLossDB(signal *decode.Signal, receiverGainDBi float64) float64 {
	switch signal.Kind {
	case decode.RSSI:
		return t.PowerDBm + t.AntennaGainDBi + receiverGainDBi - signal.Value
	case decode.RSRP:
		return t.ReferenceDBm + t.AntennaGainDBi + receiverGainDBi - signal.Value
	default:
		return signal.Value
	}
}

func (s *Store) transmitter(id string) *Transmitter {
	for i := range s.settings.Transmitters {
		if t := &s.settings.Transmitters[i]; t.ID == id {
			return t
		}
	}
	return nil
}

// sourceOf finds the transmitter that a signal names, by its id or else by its cell.
func (s *Store) sourceOf(signal *decode.Signal) (*Transmitter, *decode.Refusal) {
	if t := s.transmitter(signal.From); t != nil {
		return t, nil
	}
	for i := range s.settings.Transmitters {
		t := &s.settings.Transmitters[i]
		if strings.EqualFold(t.ID, signal.From) || signal.From == "" && t.PCI != nil && float64(*t.PCI) == signal.PCI.Or(-1) {
			return t, nil
		}
	}
	if signal.From == "" {
		return nil, decode.Refuse(decode.UnknownTransmitter, "neither the station nor a drone has the pci %g", signal.PCI.Or(-1))
	}
	return nil, decode.Refuse(decode.UnknownTransmitter, `from must be "station" or a drone's id, not %.40q`, signal.From)
}

func (s *Store) takeWiFi(at time.Duration, drone string, aps int) *decode.Refusal {
	if before, known := s.wifi[drone]; known && at < before.at {
		return decode.Refuse(decode.Late, "a newer count has come before")
	}
	s.wifi[s.transmitter(drone).ID] = wifiCount{aps, at}
	return nil
}
