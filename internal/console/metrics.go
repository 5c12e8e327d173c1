package console

import (
	"net/http"
	"strings"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

func metricsHandler(station Station) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(
		collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
		stateCollector{station},
	)
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{ErrorHandling: promhttp.ContinueOnError, MaxRequestsInFlight: 4})
}

// stateCollector reads every metric from one state, at the time of the scrape. What is unknown is left out.
type stateCollector struct{ station Station }

func (stateCollector) Describe(chan<- *prometheus.Desc) {}

func (c stateCollector) Collect(out chan<- prometheus.Metric) {
	state := c.station.State()
	scrape(out).service(state)
	scrape(out).traffic(state)
	scrape(out).planning(state)
	scrape(out).fleet(state)
}

type scrape chan<- prometheus.Metric

func (s scrape) service(state *view.State) {
	s.put("demand_mbps", "Sum of the terminals' target rates.", state.DemandMbps)
	if now := state.Allocation; now != nil {
		s.put("served_mbps", "Rate allocated for where the drones are now.", now.ServedMbps)
		s.put("no_drones_mbps", "Rate that the station alone would give.", now.NoDronesMbps)
	}
	s.put("terminals", "Terminals known, stale ones included.", float64(len(state.Terminals)))
	s.put("broker_connected", "1 while the MQTT broker is connected.", boolValue(state.BrokerConnected))
	for _, m := range state.Messages {
		s.put("messages_total", "MQTT messages by outcome.", float64(m.Count), "outcome", m.Outcome)
	}
	s.putKnown("channel_error_db", "Recent RMS miss of channel reports.", state.ModelErrorDB, "model", "plain")
	s.putKnown("channel_error_db", "Recent RMS miss of channel reports.", state.LearnedErrorDB, "model", "learned")
	const unvisitedHelp = "RMS miss to expect at places where no drone has been."
	s.putKnown("channel_unvisited_error_db", unvisitedHelp, state.UnvisitedModelErrorDB, "model", "plain")
	s.putKnown("channel_unvisited_error_db", unvisitedHelp, state.UnvisitedErrorDB, "model", "learned")
}

func (s scrape) traffic(state *view.State) {
	s.putKnown("measured_mbps", "Rate that the agents carry to terminals.", state.MeasuredMbps)
	for _, r := range state.Radios {
		s.put("radio_promised_mbps", "Rate allocated to a radio's terminals.", r.PromisedMbps, "radio", r.ID)
		s.put("radio_report_age_seconds", "Time since a radio's agent last reported.", r.AgeS, "radio", r.ID)
		if r.MeasuredMbps != nil {
			s.put("radio_measured_mbps", "Rate that a radio carries to its terminals.", *r.MeasuredMbps, "radio", r.ID)
			s.put("radio_dropped_mbps", "Rate that a radio drops of what goes to its terminals.", r.DroppedMbps, "radio", r.ID)
		}
	}
}

func (s scrape) planning(state *view.State) {
	s.put("plans_total", "Plans made.", float64(state.Plans))
	if state.Plan != nil {
		s.put("planned_mbps", "Rate once the fleet has reached its goals.", state.Plan.ServedMbps)
	}
	if state.Decision != nil {
		s.put("plan_duration_seconds", "Time that the latest plan took.", state.Decision.PlanMs/1000)
	}
}

func (s scrape) fleet(state *view.State) {
	s.put("moves_total", "Targets sent to vehicles, without repeats.", float64(state.Moves))
	s.putKnown("separation_meters", "Smallest distance between two airborne vehicles.", state.SeparationM)
	s.put("separation_limit_meters", "The configured minimum separation.", state.Safety.MinSeparationM)
	alerts := map[fleet.Severity]float64{fleet.Info: 0, fleet.Warning: 0, fleet.Critical: 0}
	for _, alert := range state.Alerts {
		alerts[alert.Severity]++
	}
	for severity, count := range alerts {
		s.put("alerts", "Alerts that are up, by severity.", count, "severity", string(severity))
	}
	for _, d := range state.Drones {
		s.put("drone_state", "1 for the state that a drone is in.", 1, "drone", d.ID, "state", string(d.State))
		s.put("drone_airborne", "1 while a drone is in the air.", boolValue(d.Airborne), "drone", d.ID)
		s.putKnown("drone_link_age_seconds", "Time since a drone was last heard.", d.LinkAgeS, "drone", d.ID)
		s.putKnown("drone_battery_percent", "A drone's remaining charge.", d.BatteryPercent, "drone", d.ID)
	}
}

// put sends one value. Labels come as name and value in turn; a metric named …_total is a counter.
func (s scrape) put(name, help string, value float64, labels ...string) {
	kind := prometheus.GaugeValue
	named := prometheus.Labels{}
	if strings.HasSuffix(name, "_total") {
		kind = prometheus.CounterValue
	}
	for i := 0; i < len(labels); i += 2 {
		named[labels[i]] = strings.ToValidUTF8(labels[i+1], "?")
	}
	s <- prometheus.MustNewConstMetric(prometheus.NewDesc("dbsd_"+name, help, nil, named), kind, value)
}

func (s scrape) putKnown(name, help string, value *float64, labels ...string) {
	if value != nil {
		s.put(name, help, *value, labels...)
	}
}

func boolValue(yes bool) float64 {
	if yes {
		return 1
	}
	return 0
}
