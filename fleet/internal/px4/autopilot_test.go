package px4

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/geo"
)

const tick = 100 * time.Millisecond

var site = geo.Site{LatDeg: 47.397742, LonDeg: 8.545594, AltMSLM: 488}

// bench joins a Vehicle to a model of PX4's stream, parameter and mission services, over a lossy radio.
type bench struct {
	*Autopilot
	now, bootAt time.Duration
	random      *rand.Rand
	loss        float64

	heartbeat   common.MessageHeartbeat
	homeAt      geo.Point
	hz          map[uint32]float64
	values      map[string]float64
	readOnly    string
	firmware    uint32
	room        int
	rallyPoints int
	deaf        bool
	sent        []message.Message

	fence, incoming []common.MessageMissionItemInt
	expected        int // items of the upload under way
	uploadHeardAt   time.Duration
	spoil           func(*common.MessageMissionItemInt)
}

func newBench(seed uint64, loss float64, change func(*Settings)) *bench {
	s := Settings{SystemID: 1, StationSystemID: 252, Site: site, Place: 1, Vehicles: 3, SeparationM: 20, ReservePercent: 20, Airspace: geo.Airspace{
		Boundary: geo.Area{RadiusM: 500}, FloorM: 30, CeilingM: 120,
		Zones: []geo.Area{{Center: geo.Point{NorthM: 200}, RadiusM: 30}, geo.Rectangle(geo.Point{EastM: 100}, geo.Point{EastM: 150, NorthM: 50})},
	}}
	if change != nil {
		change(&s)
	}
	s.Fence = FitFence(s.Airspace)
	b := &bench{
		Autopilot: New(s), random: rand.New(rand.NewPCG(seed, 0)), loss: loss, homeAt: geo.Point{UpM: 2},
		heartbeat: common.MessageHeartbeat{Autopilot: common.MAV_AUTOPILOT_PX4},
		values:    map[string]float64{}, firmware: 0x011100ff, room: 64,
	}
	for _, entry := range paramTable {
		b.values[entry.name] = entry.usual
	}
	b.values["COM_DLL_EXCEPT"], b.values["GF_ACTION"] = 3, 1
	b.reboot()
	return b
}

// reboot also does what the vehicle's track would.
func (b *bench) reboot() {
	if b.now > 0 {
		b.Reread(b.now)
	}
	b.bootAt, b.hz = b.now, map[uint32]float64{0: 1, 1: 1, 24: 5, 30: 10, 33: 10, 36: 10, 87: 1, 147: 0.5, 245: 1, 9999: 2, 12901: 1, 12904: 1}
}

func (b *bench) run(d time.Duration) {
	for end := b.now + d; b.now < end; b.now += tick {
		for _, id := range slices.Sorted(maps.Keys(b.hz)) {
			if hz := b.hz[id]; math.Floor(b.now.Seconds()*hz) != math.Floor((b.now+tick).Seconds()*hz) {
				b.reply(b.stream(id))
			}
		}
		if b.now-b.uploadHeardAt > 5*time.Second {
			b.expected = 0
		}
		if b.expected > 0 && b.now%(3*tick) == 0 {
			b.requestItem()
		}
		for _, m := range b.Tick(b.now) {
			b.sent = append(b.sent, m)
			if b.random.Float64() >= b.loss && !b.deaf {
				b.handle(m)
			}
		}
	}
}

// reply also repeats a message now and then.
func (b *bench) reply(m message.Message) {
	for lot := b.random.Float64(); lot >= b.loss; lot -= 1 - 1.3*b.loss {
		b.Receive(b.now, m)
		if position, ok := m.(*common.MessageGlobalPositionInt); ok {
			b.TakeClock(b.now, position.TimeBootMs)
		}
		if b.loss == 0 {
			return
		}
	}
}

func (b *bench) stream(id uint32) message.Message {
	switch id {
	case 0:
		return &b.heartbeat
	case 33:
		return &common.MessageGlobalPositionInt{TimeBootMs: uint32((b.now - b.bootAt).Milliseconds())}
	case 242:
		p := site.ToGlobal(b.homeAt)
		return &common.MessageHomePosition{Latitude: int32(p.LatDeg * 1e7), Longitude: int32(p.LonDeg * 1e7), Altitude: int32(p.AltMSLM * 1e3)}
	}
	return &message.MessageRaw{ID: id}
}

func (b *bench) handle(m message.Message) {
	switch m := m.(type) {
	case *common.MessagePing:
		b.reply(&common.MessagePing{TimeUsec: m.TimeUsec, Seq: m.Seq, TargetSystem: 252})
	case *common.MessageCommandLong:
		if m.Command == common.MAV_CMD_REQUEST_MESSAGE {
			b.reply(&common.MessageAutopilotVersion{FlightSwVersion: b.firmware})
			return
		}
		ack := &common.MessageCommandAck{Command: m.Command, Result: common.MAV_RESULT_FAILED}
		if m.Param1 != 9999 {
			b.hz[uint32(m.Param1)], ack.Result = max(0, math.Round(1e7/float64(m.Param2))/10), common.MAV_RESULT_ACCEPTED
		}
		b.reply(ack)
	case *common.MessageParamRequestRead:
		b.sendValue(m.ParamId)
	case *common.MessageParamSet:
		if m.ParamType == common.MAV_PARAM_TYPE_REAL32 {
			b.values[m.ParamId] = shortest(m.ParamValue)
		} else if m.ParamId != b.readOnly {
			b.values[m.ParamId] = float64(math.Float32bits(m.ParamValue))
		}
		b.sendValue(m.ParamId)
	default:
		b.handleMission(m)
	}
}

func (b *bench) sendValue(name string) {
	integer := slices.ContainsFunc(paramTable[:], func(e paramEntry) bool { return e.name == name && e.integer })
	if value, ok := b.values[name]; ok && !integer {
		b.reply(&common.MessageParamValue{ParamId: name, ParamType: common.MAV_PARAM_TYPE_REAL32, ParamValue: float32(value)})
	} else if ok {
		b.reply(&common.MessageParamValue{ParamId: name, ParamType: common.MAV_PARAM_TYPE_INT32, ParamValue: math.Float32frombits(uint32(int32(value)))})
	}
}

func (b *bench) handleMission(m message.Message) {
	switch m := m.(type) {
	case *common.MessageMissionCount:
		if int(m.Count) > b.room {
			b.acknowledge(common.MAV_MISSION_NO_SPACE)
			return
		}
		b.expected, b.incoming, b.uploadHeardAt = int(m.Count), nil, b.now
		b.requestItem()
	case *common.MessageMissionItemInt:
		b.uploadHeardAt = b.now
		b.takeItem(*m)
	case *common.MessageMissionRequestList:
		count := map[common.MAV_MISSION_TYPE]int{fenceType: len(b.fence), rallyType: b.rallyPoints}[m.MissionType]
		b.reply(&common.MessageMissionCount{TargetSystem: 252, MissionType: m.MissionType, Count: uint16(count)})
	case *common.MessageMissionRequestInt:
		item := b.fence[m.Seq]
		item.TargetSystem = 252
		b.reply(&item)
	}
}

func (b *bench) takeItem(item common.MessageMissionItemInt) {
	switch {
	case b.expected == 0 && int(item.Seq) == len(b.incoming)-1:
		b.acknowledge(common.MAV_MISSION_ACCEPTED)
	case b.expected == 0:
		b.acknowledge(common.MAV_MISSION_ERROR)
	case int(item.Seq) == len(b.incoming):
		if b.spoil != nil {
			b.spoil(&item)
		}
		b.incoming = append(b.incoming, item)
		if len(b.incoming) < b.expected {
			b.requestItem()
			return
		}
		b.fence, b.expected = b.incoming, 0
		b.acknowledge(common.MAV_MISSION_ACCEPTED)
	}
}

func (b *bench) requestItem() {
	b.reply(&common.MessageMissionRequestInt{TargetSystem: 252, MissionType: fenceType, Seq: uint16(len(b.incoming))})
}

func (b *bench) acknowledge(result common.MAV_MISSION_RESULT) {
	b.reply(&common.MessageMissionAck{TargetSystem: 252, MissionType: fenceType, Type: result})
}
