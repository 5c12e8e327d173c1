package config

import (
	"crypto/tls"
	"crypto/x509"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/dbsd-project/dbsd/internal/files/document"
)

// Validate reports every problem that would stop the daemon, short of opening ports and devices.
func (c *Config) Validate() error {
	var problems document.Problems
	document.Check(c, &problems)
	unread := map[string]string{"airspace.geojson": c.Airspace.GeoJSON, "airspace.zone_files": strings.Join(c.Airspace.ZoneFiles, ",")}
	for _, s := range c.secrets() {
		unread[s.key+"_file"] = *s.file
	}
	for _, leaf := range document.Leaves(c) {
		if unread[leaf.Key] != "" {
			problems.Add(leaf.Key, "only Load reads this file; in code, set what it holds")
		}
	}
	c.validate(&problems)
	return problems.Err()
}

// validate checks what the ranges of single keys cannot.
func (c *Config) validate(problems *document.Problems) {
	if !problems.Has("site") && c.Site.LatDeg == 0 && c.Site.LonDeg == 0 {
		problems.Add("site", "lat 0, lon 0 is open sea; give the station's own position")
	}
	if listen := c.HTTP.Listen; listen == c.MQTT.Listen && c.BrokerSettings().Embedded() && !strings.HasSuffix(listen, ":0") {
		problems.Add("http.listen", "%s is also mqtt.listen", document.Quote(listen))
	}
	if limit := c.Fleet.MaxFlightTime; limit > 0 && limit < 3*time.Minute {
		problems.Add("fleet.max_flight_time", "must be 0s or at least 3m, not %v", limit)
	}
	c.validateAirspace(problems)
	c.validateTerrain(problems)
	c.validateDrones(problems)
	c.Traffic.validate(problems)
	c.validateFiles(problems)
	c.validateWithPackages(problems)
}

func (c *Config) validateDrones(problems *document.Problems) {
	ids := document.Unique{stationID: "the station"}
	systemIDs := document.Unique{strconv.Itoa(c.MAVLink.SystemID): "mavlink.system_id"}
	cells := document.Unique{}
	if pci := c.Radio.Station.PCI; pci != nil {
		cells.Claim("radio.station.pci", strconv.Itoa(*pci), problems)
	}
	c.Radio.Station.Modem.entry().Check("radio.station.modem", problems)
	c.Radio.Drone.validate("radio.drone", problems)
	for i, d := range c.Drones {
		key := document.Item("drones", i)
		if strings.ContainsAny(d.ID, "/+#") {
			problems.Add(key+".id", "%s is part of MQTT topics, so it cannot hold /, + or #", document.Quote(d.ID))
		}
		ids.Claim(key+".id", d.ID, problems)
		systemIDs.Claim(key+".system_id", strconv.Itoa(d.SystemID), problems)
		if d.PCI != nil {
			cells.Claim(key+".pci", strconv.Itoa(*d.PCI), problems)
		}
		d.validate(key, problems)
	}
	if c.Fleet.Active > len(c.Drones) && !problems.Has("drones") {
		problems.Add("fleet.active", "%d is more than the %d drones listed", c.Fleet.Active, len(c.Drones))
	}
}

func (r DroneRadio) validate(key string, problems *document.Problems) {
	r.Modem.entry().Check(key+".modem", problems)
	if r.Airtime != nil && r.WiFi.APs != nil {
		problems.Add(key+".airtime", "give either this or wifi.aps, from which it is derived")
	}
}

func (c *Config) validateFiles(problems *document.Problems) {
	keyPair := func(section, certFile, keyFile string) {
		if certFile == "" || keyFile == "" {
			return
		}
		if _, err := tls.LoadX509KeyPair(certFile, keyFile); err != nil {
			problems.Add(section+".cert_file", "with %s.key_file: %v", section, err)
		}
	}
	keyPair("mqtt", c.MQTT.CertFile, c.MQTT.KeyFile)
	keyPair("http", c.HTTP.CertFile, c.HTTP.KeyFile)
	if path := c.MQTT.CAFile; path != "" {
		if pem, err := os.ReadFile(path); err != nil {
			problems.Add("mqtt.ca_file", "%v", err)
		} else if !x509.NewCertPool().AppendCertsFromPEM(pem) {
			problems.Add("mqtt.ca_file", "%s holds no PEM certificate", path)
		}
	}
	if c.DataDir == "" {
		problems.Add("data_dir", "must not be empty")
	} else if info, err := os.Stat(c.DataDir); err == nil && !info.IsDir() {
		problems.Add("data_dir", "%s is a file, not a folder", c.DataDir)
	}
}
