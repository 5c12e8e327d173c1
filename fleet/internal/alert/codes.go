package alert

// Code names an alert or an event. The names are promised, and docs/safety.md lists each.
type Code string

// Alerts. Each is also an event when it begins.
const (
	PilotTakeover    Code = "pilot_takeover"
	Failsafe         Code = "failsafe"
	OtherStation     Code = "other_station"
	LinkLost         Code = "link_lost"
	LinkBack         Code = "link_back"
	UplinkLost       Code = "uplink_lost"
	LinkSlow         Code = "link_slow"
	Rebooted         Code = "rebooted"
	DisarmedInFlight Code = "disarmed_in_flight"
	PositionLost     Code = "position_lost"
	PositionJump     Code = "position_jump"
	OffCorridor      Code = "off_corridor"
	TooClose         Code = "too_close"
	InTheWay         Code = "in_the_way"
	OutsideAirspace  Code = "outside_airspace"
	DuplicateID      Code = "duplicate_id"
	UnlistedVehicle  Code = "unlisted_vehicle"
	FoundAirborne    Code = "found_airborne"
	VehicleMissing   Code = "vehicle_missing"
	ResumeFailed     Code = "resume_failed"
	TakeoffStalled   Code = "takeoff_stalled"
	GoalUnreachable  Code = "goal_unreachable"
	GoalBlocked      Code = "goal_blocked"
	PadBlocked       Code = "pad_blocked"
	BatteryReturn    Code = "battery_return"
	BatteryHeld      Code = "battery_held"
	BatteryCritical  Code = "battery_critical"
	BatteryUnknown   Code = "battery_unknown"
	HomeMoved        Code = "home_moved"
	PoorAccuracy     Code = "poor_accuracy"
	NoWayHome        Code = "no_way_home"
	BatteryStuck     Code = "battery_stuck"
	NoSpare          Code = "no_spare"
)

// Events only.
const (
	Launched         Code = "launched"
	LaunchFailed     Code = "launch_failed"
	LaunchCancelled  Code = "launch_cancelled"
	Landed           Code = "landed"
	Resumed          Code = "resumed"
	Restarted        Code = "restarted"
	ReliefLaunched   Code = "relief_launched"
	Cleared          Code = "cleared"
	Relieved         Code = "relieved"
	Provisioned      Code = "provisioned"
	ProvisionFailed  Code = "provision_failed"
	AutopilotMessage Code = "autopilot_message"
	BatteryRecovered Code = "battery_recovered"
)

var severities = map[Code]Severity{
	Failsafe:         Critical,
	LinkLost:         Critical,
	UplinkLost:       Critical,
	LinkSlow:         Critical,
	Rebooted:         Critical,
	DisarmedInFlight: Critical,
	PositionLost:     Critical,
	PositionJump:     Critical,
	TooClose:         Critical,
	InTheWay:         Critical,
	OutsideAirspace:  Critical,
	DuplicateID:      Critical,
	VehicleMissing:   Critical,
	TakeoffStalled:   Critical,
	BatteryHeld:      Critical,
	BatteryCritical:  Critical,

	PilotTakeover:    Warning,
	OtherStation:     Warning,
	LinkBack:         Warning,
	OffCorridor:      Warning,
	UnlistedVehicle:  Warning,
	FoundAirborne:    Warning,
	ResumeFailed:     Warning,
	GoalUnreachable:  Warning,
	GoalBlocked:      Warning,
	PadBlocked:       Warning,
	BatteryUnknown:   Warning,
	HomeMoved:        Warning,
	PoorAccuracy:     Warning,
	NoWayHome:        Warning,
	Cleared:          Warning,
	BatteryStuck:     Warning,
	NoSpare:          Warning,
	LaunchFailed:     Warning,
	ProvisionFailed:  Warning,
	AutopilotMessage: Warning,

	BatteryReturn:    Info,
	BatteryRecovered: Info,
	Launched:         Info,
	LaunchCancelled:  Info,
	Landed:           Info,
	Resumed:          Info,
	Restarted:        Info,
	ReliefLaunched:   Info,
	Relieved:         Info,
	Provisioned:      Info,
}

// Notice returns the code's notice about a drone, or with no drone about the fleet.
func (c Code) Notice(drone, text string) Notice {
	return Notice{Code: c, Severity: severities[c], Drone: drone, Text: text}
}
