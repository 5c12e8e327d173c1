package ground

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

const (
	fixPeriod    = time.Second
	reportPeriod = 2 * time.Second

	gpsNoiseM     = 2.0
	reportNoiseDB = 2.0
	missingShare  = 0.2
	outlierShare  = 0.01
	outlierDB     = 25.0
)

// Message is one MQTT publication.
type Message struct {
	Topic   string
	Payload []byte
}

// Messages returns what has fallen due since the last call: each terminal's fix every second, and
// every two seconds a report on each link that can be heard. Airborne gives the true place of each flying drone.
func (w *World) Messages(now time.Time, airborne map[string]geo.Point) []Message {
	var out []Message
	stamp := now.UTC().Format("2006-01-02T15:04:05.000Z")
	for i := range w.devices {
		d := &w.devices[i]
		if w.elapsed >= d.nextFix {
			d.nextFix = max(d.nextFix+fixPeriod, w.elapsed)
			out = append(out, w.fix(d, stamp))
		}
		if w.elapsed < d.nextReport {
			continue
		}
		d.nextReport = max(d.nextReport+reportPeriod, w.elapsed)
		out = w.reports(out, d, i == 0, airborne, stamp)
	}
	return out
}

func (w *World) fix(d *device, stamp string) Message {
	const memory = 0.8 // with the 0.6 below, the error keeps its deviation
	fresh := geo.Point{EastM: w.noise.NormFloat64(), NorthM: w.noise.NormFloat64()}
	d.gpsErrorM = d.gpsErrorM.Scale(memory).Add(fresh.Scale(0.6 * gpsNoiseM))
	at := w.settings.Site.ToGlobal(d.Position.Add(d.gpsErrorM))
	return Message{
		w.settings.Prefix + "/terminals/" + d.ID + "/position",
		fmt.Appendf(nil, `{"lat":%.7f,"lon":%.7f,"accuracy_m":%g,"time":%q}`, at.LatDeg, at.LonDeg, 2*gpsNoiseM, stamp),
	}
}

// AudibleDB returns the highest path loss at which a sender is heard by a receiver, whose gain less its noise figure is given.
func AudibleDB(s planner.Scenario, sender planner.Radio, receiverDB float64) float64 {
	leastSNRDB := -5.0 // as for LTE
	if sender.Modem != nil {
		leastSNRDB = sender.Modem.Curve[0].SNRDB
	}
	noiseDBm := s.NoiseDBmPerHz + 10*math.Log10(sender.BandwidthMHz*1e6)
	return 10*math.Log10(sender.PowerW*1000) + sender.AntennaGainDBi + receiverDB - noiseDBm - leastSNRDB
}

// reports measures the links of one terminal, and the backhauls too if asked.
func (w *World) reports(out []Message, d *device, backhauls bool, airborne map[string]geo.Point, stamp string) []Message {
	radio := w.settings.Radio
	station := radio.Station
	truth := channel{town: w.town, radio: radio, terminals: []endpoint{w.endpoint(d)}}
	terminalDB := w.settings.TerminalGainDBi - w.settings.TerminalNoiseFigureDB
	report := func(receiver, from string, modelDB, siteDB, audibleDB float64) {
		if w.noise.Float64() < missingShare {
			return
		}
		lossDB := modelDB + reportNoiseDB*w.noise.NormFloat64()
		if w.settings.City {
			lossDB += siteDB
		}
		topic := w.settings.Prefix + "/" + receiver + "/channel"
		if lossDB > audibleDB {
			if w.settings.SaysUnheard && strings.HasPrefix(receiver, "terminals/") { // a drone would have no link to say it on
				out = append(out, Message{topic, fmt.Appendf(nil, `{"from":%q,"heard":false,"time":%q}`, from, stamp)})
			}
			return
		}
		if w.noise.Float64() < outlierShare {
			lossDB += outlierDB * (2*w.noise.Float64() - 1)
		}
		out = append(out, Message{topic, fmt.Appendf(nil, `{"from":%q,"path_loss_db":%.1f,"time":%q}`, from, lossDB, stamp)})
	}

	report("terminals/"+d.ID, "station", radio.DirectLossDB(d.Position), truth.DirectDB(0), AudibleDB(radio, station.Radio, terminalDB))
	for j, drone := range radio.Drones {
		at, flying := airborne[drone.ID]
		if !flying {
			continue
		}
		report("terminals/"+d.ID, drone.ID, radio.AirLossDB(d.Position, at, drone.CarrierMHz), truth.RelayDB(j, at, 0), AudibleDB(radio, drone.Radio, terminalDB))
		if backhauls {
			audibleDB := AudibleDB(radio, station.Radio, drone.AntennaGainDBi-drone.NoiseFigureDB)
			report("drones/"+drone.ID, "station", radio.AirLossDB(station.Position, at, station.CarrierMHz), truth.BackhaulDB(j, at), audibleDB)
		}
	}
	return out
}
