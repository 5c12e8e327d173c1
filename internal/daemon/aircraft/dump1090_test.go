package aircraft

import (
	"fmt"
	"math"
	"math/big"
	"net"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

// squitter is a Mode S extended squitter as dump1090's raw input takes it. Its 56 bits are given as pairs of width and value.
func squitter(address int, onGround bool, fields ...int) string {
	capability := 5
	if onGround {
		capability = 4
	}
	frame := new(big.Int)
	for field := range slices.Chunk(append([]int{5, 17, 3, capability, 24, address}, fields...), 2) {
		frame.Lsh(frame, uint(field[0])).Or(frame, big.NewInt(int64(field[1])))
	}
	frame.Lsh(frame, 24)
	parity := new(big.Int).Set(frame)
	for parity.BitLen() > 24 {
		parity.Xor(parity, new(big.Int).Lsh(big.NewInt(0x1FFF409), uint(parity.BitLen()-25)))
	}
	return fmt.Sprintf("*%028X;\n", frame.Or(frame, parity))
}

func identification(address int, callsign string) string {
	fields := []int{5, 4, 3, 7}
	for _, letter := range fmt.Sprintf("%-8s", callsign) {
		fields = append(fields, 6, int(letter)&63)
	}
	return squitter(address, false, fields...)
}

// compactPosition is for the north-east quarter of the globe. The span is 360° in the air and 90° on the ground.
func compactPosition(at geo.Position, odd int, spanDeg float64) (lat, lon int) {
	zones := math.Floor(2 * math.Pi / math.Acos(1-(1-math.Cos(math.Pi/30))/math.Pow(math.Cos(at.LatDeg*math.Pi/180), 2)))
	within := func(deg, zones float64) int { return int(math.Round(deg*zones/spanDeg*(1<<17))) % (1 << 17) }
	return within(at.LatDeg, float64(60-odd)), within(at.LonDeg, zones-float64(odd))
}

func airborne(address int, f flight, s int) (frames string) {
	at := testSite.ToGlobal(f(float64(s)))
	steps := int(math.Round((at.AltMSLM/metresPerFoot + 1000) / 25))
	for odd := range 2 {
		lat, lon := compactPosition(at, odd, 360)
		frames += squitter(address, false, 5, 11, 3, 0, 7, steps>>4, 1, 1, 4, steps&15, 1, 0, 1, odd, 17, lat, 17, lon)
	}
	signed := func(width int, value float64) []int {
		return []int{1, int(math.Float64bits(value) >> 63), width, int(math.Round(math.Abs(value))) + 1}
	}
	v := f(float64(s + 1)).Sub(f(float64(s)))
	return frames + squitter(address, false, slices.Concat([]int{5, 19, 3, 1, 5, 0}, signed(10, v.EastM/mpsPerKnot), signed(10, v.NorthM/mpsPerKnot),
		[]int{1, 0}, signed(9, v.UpM/metresPerFoot*60/64), []int{10, 0})...)
}

func parked(address int, p geo.Point) (frames string) {
	for odd := range 2 {
		lat, lon := compactPosition(testSite.ToGlobal(p), odd, 90)
		frames += squitter(address, true, 5, 7, 7, 1, 9, 0, 1, odd, 17, lat, 17, lon)
	}
	return frames
}

func TestSquitterIsThePublishedOne(t *testing.T) {
	want := "*8D4840D6202CC371C32CE0576098;\n" // KLM1023, the usual worked example
	if got := squitter(0x4840D6, false, 8, 0x20, 48, 0x2CC371C32CE0); got != want {
		t.Error(got)
	}
}

func freePorts(t *testing.T) (ports [2]string) {
	for i := range ports {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		check(t, err)
		defer listener.Close()
		_, ports[i], _ = net.SplitHostPort(listener.Addr().String())
	}
	return ports
}

// startDump1090 opens the two ports alone, and returns its raw input.
func startDump1090(t *testing.T, rawPort, sbsPort string) (raw net.Conn, stop func()) {
	path, err := exec.LookPath("dump1090-mutability")
	if err != nil && os.Getenv("CI") != "true" {
		t.Skip("dump1090-mutability is not installed")
	}
	check(t, err)
	cmd := exec.Command(path, "--net-only", "--quiet", "--net-bind-address", "127.0.0.1", "--net-ri-port", rawPort, "--net-sbs-port", sbsPort,
		"--net-ro-port", "0", "--net-bi-port", "0", "--net-bo-port", "0", "--net-heartbeat", "0.2",
		"--lat", fmt.Sprint(testSite.LatDeg), "--lon", fmt.Sprint(testSite.LonDeg))
	check(t, cmd.Start())
	stop = func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	}
	t.Cleanup(stop)
	for deadline := time.Now().Add(time.Minute); raw == nil; time.Sleep(20 * time.Millisecond) {
		raw, err = net.Dial("tcp", "127.0.0.1:"+rawPort)
		if time.Now().After(deadline) {
			check(t, err)
		}
	}
	t.Cleanup(func() { _ = raw.Close() })
	return raw, stop
}

func TestWithDump1090(t *testing.T) {
	ports := freePorts(t)
	raw, stop := startDump1090(t, ports[0], ports[1])
	w := watch(t, "sbs://127.0.0.1:"+ports[1])
	heardNow := func(p Picture) bool { return p.Receivers[0].AgeS != nil && *p.Receivers[0].AgeS == 0 }
	for range 3 {
		w.pass(time.Minute)
		if p := w.until("an empty line", heardNow); len(p.Alerts) > 0 || p.Receivers[0].Messages > 0 {
			t.Fatalf("under an empty sky: %+v", p)
		}
	}

	// The helicopter is near from 74 s on. dump1090 drops a position that has moved too far by its own clock, so the steps are short.
	helicopter := straight(geo.Point{EastM: 4300, UpM: 150}, geo.Point{EastM: -50})
	airliner := straight(geo.Point{NorthM: -300, UpM: 10000}, geo.Point{NorthM: 230})
	var p Picture
	s := 0
	for ; len(p.Alerts) == 0 && s < 20; s++ {
		w.pass(time.Second)
		mark := fmt.Sprint("REGA", s)
		_, err := fmt.Fprint(raw, airborne(0x3C6444, airliner, 0), parked(0x4B0001, geo.Point{EastM: 100}), airborne(0x4B1A2C, helicopter, s), identification(0x4B1A2C, mark))
		check(t, err)
		p = w.until(mark, func(p Picture) bool {
			return slices.ContainsFunc(p.Aircraft, func(a view.Aircraft) bool { return a.Callsign == mark })
		})
	}
	t.Logf("%d s before it is near: %v", 74-(s-1), p.Alerts)
	if aheadS := 74 - (s - 1); aheadS < 60 || aheadS > 68 || codes(p.Alerts) != codeNear || len(p.Aircraft) != 3 {
		t.Fatalf("%d s ahead: %+v", aheadS, p)
	}
	if a := p.Aircraft[0]; a.Position.GroundDistanceM(helicopter(float64(s-1))) > 8 || math.Abs(*a.UpM-150) > 5 || *a.SpeedMPS != 50 || math.Abs(*a.CourseDeg-270) > 1 {
		t.Errorf("the helicopter is at %v, %v m up, with %v m/s toward %v", *a.Position, *a.UpM, *a.SpeedMPS, *a.CourseDeg)
	}
	if ground, high := p.Aircraft[1], p.Aircraft[2]; !ground.OnGround || ground.Low || high.Low || math.Abs(*high.UpM-10000) > 5 {
		t.Errorf("parked: %+v, airliner: %+v", ground, high)
	}

	stop()
	p = w.until("the receiver is missed", func(p Picture) bool {
		w.pass(100 * time.Millisecond)
		return p.Receivers[0].Problem != ""
	})
	if !strings.HasSuffix(codes(p.Alerts), codeReceiverLost) || !strings.Contains(p.Receivers[0].Problem, "cannot be reached") {
		t.Errorf("%+v", p)
	}
	startDump1090(t, ports[0], ports[1])
	w.until("the receiver is back", func(p Picture) bool { return strings.Contains(codes(p.Events), codeReceiverBack) })
}
