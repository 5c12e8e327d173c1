package config

import (
	"cmp"
	"math"

	"github.com/dbsd-project/dbsd/internal/coexist"
	"github.com/dbsd-project/dbsd/internal/files/modem"
	"github.com/dbsd-project/dbsd/planner"
	"github.com/dbsd-project/dbsd/telemetry"
)

// defaultAirtime applies to a drone with neither an airtime nor a Wi-Fi count.
const defaultAirtime = 0.6

// Radio is the channel model and the radios in it.
type Radio struct {
	Environment   string  `key:"environment" allow:"suburban|urban|dense-urban|high-rise"`
	NoiseDBmPerHz float64 `key:"noise_dbm_per_hz" allow:"-220..-80"`
	SNRGapDB      float64 `key:"snr_gap_db" allow:"0..40"`
	// Relaying is nil for the paper's, which is cooperative.
	Relaying        *string       `key:"relaying" allow:"cooperative|forward"`
	HeadroomPercent float64       `key:"headroom_percent" allow:"0..90"`
	MarginDB        float64       `key:"margin_db" allow:"0..30"`
	HandoverPercent float64       `key:"handover_percent" allow:"0..90"`
	Station         StationRadio  `key:"station"`
	Drone           DroneRadio    `key:"drone"`
	Terminal        TerminalRadio `key:"terminal"`
}

// StationRadio sends on the licensed band.
type StationRadio struct {
	BandwidthMHz   float64  `key:"bandwidth_mhz" allow:"0.001..10000"`
	PowerW         float64  `key:"power_w" allow:">0..100000"`
	CarrierMHz     float64  `key:"carrier_mhz" allow:"10..300000"`
	AntennaGainDBi float64  `key:"antenna_gain_dbi" allow:"-40..60"`
	HeightM        float64  `key:"height_m" allow:"0..1000"`
	PCI            *int     `key:"pci" allow:"0..1007"`
	ReferenceDBm   *float64 `key:"reference_dbm" allow:"-60..60"`
	Modem          *Modem   `key:"modem"`
}

// Modem is what a radio delivers: one of the named modems, or a curve. A radio without one has the paper's ideal rates.
type Modem struct {
	Name *string `key:"name,short" allow:"lte|wifi4|wifi6"`
	// Curve holds pairs of an SNR in dB and the bit/s/Hz delivered there.
	Curve [][]float64 `key:"curve"`
}

func (m *Modem) entry() *modem.Entry { return (*modem.Entry)(m) }

// DroneRadio relays on an unlicensed band. A nil field of a Drone's takes the value of Radio.Drone,
// and a nil field there takes the default.
type DroneRadio struct {
	BandwidthMHz   *float64 `key:"bandwidth_mhz" allow:"0.001..10000"`
	PowerW         *float64 `key:"power_w" allow:">0..1000"`
	CarrierMHz     *float64 `key:"carrier_mhz" allow:"10..300000"`
	AntennaGainDBi *float64 `key:"antenna_gain_dbi" allow:"-40..60"`
	NoiseFigureDB  *float64 `key:"noise_figure_db" allow:"0..40"`
	ReferenceDBm   *float64 `key:"reference_dbm" allow:"-60..60"`
	Airtime        *float64 `key:"airtime" allow:"0..1"`
	WiFi           WiFi     `key:"wifi"`
	Modem          *Modem   `key:"modem"`
}

// WiFi is what a drone shares its band with.
type WiFi struct {
	APs          *int     `key:"aps" allow:"0..1000"`
	MaxCollision *float64 `key:"max_collision" allow:"0..1"`
	// Rule is "fair", which leaves the access points as much as one more of them would, or "collision",
	// which goes by MaxCollision and is what nil means.
	Rule *string `key:"rule" allow:"collision|fair"`
}

func (w WiFi) rule() coexist.Rule {
	return coexist.Rule{Fair: w.Rule != nil && *w.Rule == coexist.Fair, MaxCollision: *w.MaxCollision}
}

// TerminalRadio is every terminal's receiver.
type TerminalRadio struct {
	AntennaGainDBi float64 `key:"antenna_gain_dbi" allow:"-40..60"`
	NoiseFigureDB  float64 `key:"noise_figure_db" allow:"0..40"`
}

// Drone is one vehicle, with whatever sets its radio apart from the others'.
type Drone struct {
	ID       string `key:"id,required"`
	SystemID int    `key:"system_id,required" allow:"1..254"`
	PCI      *int   `key:"pci" allow:"0..1007"`
	DroneRadio
}

// withDefaults fills the gaps in r from base. Airtime and the Wi-Fi count are one choice, and travel together.
func (r DroneRadio) withDefaults(base DroneRadio) DroneRadio {
	if r.Airtime == nil && r.WiFi.APs == nil {
		r.Airtime, r.WiFi.APs = base.Airtime, base.WiFi.APs
	}
	r.BandwidthMHz = cmp.Or(r.BandwidthMHz, base.BandwidthMHz)
	r.PowerW = cmp.Or(r.PowerW, base.PowerW)
	r.CarrierMHz = cmp.Or(r.CarrierMHz, base.CarrierMHz)
	r.AntennaGainDBi = cmp.Or(r.AntennaGainDBi, base.AntennaGainDBi)
	r.NoiseFigureDB = cmp.Or(r.NoiseFigureDB, base.NoiseFigureDB)
	r.ReferenceDBm = cmp.Or(r.ReferenceDBm, base.ReferenceDBm)
	r.Modem = cmp.Or(r.Modem, base.Modem)
	if r.WiFi.MaxCollision == nil { // a limit of the drone's own is meant to apply
		r.WiFi.Rule = cmp.Or(r.WiFi.Rule, base.WiFi.Rule)
	}
	r.WiFi.MaxCollision = cmp.Or(r.WiFi.MaxCollision, base.WiFi.MaxCollision)
	return r
}

func (c *Config) radioOf(d Drone) DroneRadio {
	return d.withDefaults(c.Radio.Drone).withDefaults(Default().Radio.Drone)
}

// Scenario returns the site with every listed drone, in order, and no terminals.
// The drones' positions are the caller's to set.
func (c *Config) Scenario() planner.Scenario {
	station := c.Radio.Station
	s := planner.Scenario{
		Environment:   planner.Environment(c.Radio.Environment),
		NoiseDBmPerHz: c.Radio.NoiseDBmPerHz,
		SNRGapDB:      c.Radio.SNRGapDB,
		Station: planner.Station{
			Position: c.antenna(),
			Radio: planner.Radio{
				BandwidthMHz: station.BandwidthMHz, PowerW: station.PowerW,
				CarrierMHz: station.CarrierMHz, AntennaGainDBi: station.AntennaGainDBi, Modem: station.Modem.entry().Modem(),
			},
		},
		Airspace:       c.airspace(),
		Terrain:        c.radioTerrain,
		MinSeparationM: c.Safety.MinSeparationM,

		Relaying:        planner.Relaying(*cmp.Or(c.Radio.Relaying, new(""))),
		HeadroomPercent: c.Radio.HeadroomPercent,
		MarginDB:        c.Radio.MarginDB,
		HandoverPercent: c.Radio.HandoverPercent,
	}
	for _, d := range c.Drones {
		r := c.radioOf(d)
		radio := planner.Radio{
			BandwidthMHz: *r.BandwidthMHz, PowerW: *r.PowerW, CarrierMHz: *r.CarrierMHz, AntennaGainDBi: *r.AntennaGainDBi,
			Modem: r.Modem.entry().Modem(),
		}
		s.Drones = append(s.Drones, planner.Drone{ID: d.ID, NoiseFigureDB: *r.NoiseFigureDB, Airtime: r.airtime(radio), Radio: radio})
	}
	return s
}

func (r DroneRadio) airtime(radio planner.Radio) float64 {
	if r.WiFi.APs == nil {
		return *cmp.Or(r.Airtime, new(defaultAirtime))
	}
	shared, err := r.WiFi.rule().Apply(*r.WiFi.APs)
	if err != nil {
		return 0 // validation names the key
	}
	return coexist.Airtime(radio, *r.WiFi.APs, shared)
}

// WiFiOf returns a drone's Wi-Fi settings with the defaults filled in. MaxCollision is never nil;
// APs is nil if the drone's airtime is given outright.
func (c *Config) WiFiOf(d Drone) WiFi { return c.radioOf(d).WiFi }

func (c *Config) transmitters() []telemetry.Transmitter {
	s := c.Scenario()
	all := []telemetry.Transmitter{transmitter(stationID, s.Station.Radio, c.Radio.Station.PCI, c.Radio.Station.ReferenceDBm)}
	for i, d := range c.Drones {
		all = append(all, transmitter(d.ID, s.Drones[i].Radio, d.PCI, c.radioOf(d).ReferenceDBm))
	}
	return all
}

func transmitter(id string, radio planner.Radio, pci *int, referenceDBm *float64) telemetry.Transmitter {
	const subcarriersPerMHz = 60 // LTE: 1200 in 20 MHz
	powerDBm := 10 * math.Log10(radio.PowerW*1000)
	evenlySpreadDBm := powerDBm - 10*math.Log10(max(1, subcarriersPerMHz*radio.BandwidthMHz))
	return telemetry.Transmitter{
		ID: id, PCI: pci, PowerDBm: powerDBm, ReferenceDBm: *cmp.Or(referenceDBm, &evenlySpreadDBm),
		AntennaGainDBi: radio.AntennaGainDBi,
	}
}
