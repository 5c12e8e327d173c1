package view

// Measured is what the agents say of one terminal.
type Measured struct {
	// MeasuredMbps is what was carried toward it in the last second. It is nil if no agent measures that.
	MeasuredMbps *float64 `json:"measured_mbps"`
	DroppedMbps  float64  `json:"dropped_mbps,omitempty"`
	// Radio is "station" or the id of the drone that it was seen on, and SignalDBm how that radio hears it.
	Radio     string  `json:"radio,omitempty"`
	SignalDBm float64 `json:"signal_dbm,omitempty"`
}

// Radio is the station's or a drone's radio, as its agent reports it.
type Radio struct {
	ID           string  `json:"id"`
	PromisedMbps float64 `json:"promised_mbps"`
	// MeasuredMbps is nil while the agent is silent or measures no terminal.
	MeasuredMbps *float64 `json:"measured_mbps"`
	DroppedMbps  float64  `json:"dropped_mbps"`
	// AgeS is the time since the last report.
	AgeS float64 `json:"age_s"`
}

// MeasuredMbps is the sum over the radios, or nil if none measures anything.
func MeasuredMbps(radios []Radio) *float64 {
	var sum *float64
	for _, r := range radios {
		if r.MeasuredMbps == nil {
			continue
		}
		if sum == nil {
			sum = new(float64)
		}
		*sum += *r.MeasuredMbps
	}
	return sum
}
