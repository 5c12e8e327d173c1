package modem

import (
	"bufio"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/internal/agent/nettest"
)

func TestMain(m *testing.M) { os.Exit(nettest.Main(m)) }

// answers are those of an LTE modem that is registered with a test network.
var answers = map[string]string{
	"+CGMI": "dbsd", "+CGMM": "scripted", "+CGMR": "1", "+CGSN": "123456789012345", "+CIMI": "001010123456789",
	"+GCAP": "+GCAP: +CGSM", "+WS46=?": "+WS46: (28)", "+CPIN?": "+CPIN: READY", "+CFUN?": "+CFUN: 1",
	"+CSCS=?": `+CSCS: ("IRA")`, "+CSCS?": `+CSCS: "IRA"`, "+CESQ=?": "+CESQ: (0-63,99),(0-7,99),(0-96,255),(0-49,255),(0-34,255),(0-97,255)",
	"+CEREG?": `+CEREG: 2,1,"0001","00000001",7`, "+CSQ": "+CSQ: 20,99", "+CGDCONT=?": `+CGDCONT: (1-3),"IP",,,(0),(0)`,
}

// playModem answers AT commands. rsrpIndex is what +CESQ gives: 3GPP TS 27.007 counts from -141 dBm, and 255 is unknown.
func playModem(port net.Listener, rsrpIndex *atomic.Int32) {
	for {
		conn, err := port.Accept()
		if err != nil {
			return
		}
		for in := bufio.NewReader(conn); ; {
			line, err := in.ReadString('\r')
			if err != nil {
				break
			}
			command := strings.TrimPrefix(strings.TrimSpace(line), "AT")
			answer, known := answers[command]
			switch {
			case command == "+CESQ":
				fmt.Fprintf(conn, "\r\n+CESQ: 99,99,255,255,20,%d\r\n\r\nOK\r\n", rsrpIndex.Load())
			case known:
				fmt.Fprintf(conn, "\r\n%s\r\n\r\nOK\r\n", answer)
			case strings.HasSuffix(command, "?"):
				fmt.Fprint(conn, "\r\nERROR\r\n")
			default:
				fmt.Fprint(conn, "\r\nOK\r\n")
			}
		}
		_ = conn.Close()
	}
}

// The real ModemManager runs on a bus of the test's own, and looks at no device.
func TestAgainstModemManager(t *testing.T) {
	host := nettest.Home(t)
	manager := nettest.Program(t, "ModemManager")
	dir := t.TempDir()
	bus := "unix:path=" + filepath.Join(dir, "bus")
	t.Setenv("DBUS_SYSTEM_BUS_ADDRESS", bus)
	t.Setenv("DBUS_SESSION_BUS_ADDRESS", bus)
	nettest.Must(t, os.WriteFile(filepath.Join(dir, "bus.conf"), []byte(`<busconfig><listen>`+bus+`</listen><policy context="default">
		<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy></busconfig>`), 0o600))
	daemon := host.Start(exec.Command(nettest.Program(t, "dbus-daemon"), "--nofork", "--print-address", "--config-file", filepath.Join(dir, "bus.conf")))
	nettest.Eventually(t, 30*time.Second, "the bus is up", func() bool { return strings.Contains(daemon.Output(), bus) })

	modem, err := Open("any")
	nettest.Must(t, err)
	says := func(text string) func() bool {
		return func() bool {
			_, err := modem.RSRP(t.Context())
			return err != nil && strings.Contains(err.Error(), text)
		}
	}
	nettest.Eventually(t, 30*time.Second, "ModemManager is missed", says("find the ModemManager process"))
	log := host.Start(exec.Command(manager, "--debug", "--test-session", "--test-enable", "--test-no-udev", "--no-auto-scan", "--test-no-suspend-resume"))
	defer func() {
		if t.Failed() {
			t.Log(log.Output())
		}
	}()
	nettest.Eventually(t, 30*time.Second, "a modem is missed", says("find modem"))

	var rsrpIndex atomic.Int32
	rsrpIndex.Store(45)
	port, err := net.Listen("unix", "@abstract:modem")
	nettest.Must(t, err)
	defer port.Close()
	go playModem(port, &rsrpIndex)
	host.Run("dbus-send", "--session --print-reply --dest=org.freedesktop.ModemManager1 /org/freedesktop/ModemManager1 "+
		"org.freedesktop.ModemManager1.Test.SetProfile string:scripted string:generic array:string:abstract:modem")
	nettest.Eventually(t, 30*time.Second, "the modem is enabled", func() bool {
		return exec.Command(modem.program, "--modem=any", "--enable").Run() == nil
	})
	nettest.Eventually(t, 30*time.Second, "the signal is -96 dBm", func() bool {
		rsrpDBm, err := modem.RSRP(t.Context())
		return err == nil && rsrpDBm == -96
	})
	rsrpIndex.Store(255)
	nettest.Eventually(t, 30*time.Second, "the signal is unknown", func() bool {
		_, err := modem.RSRP(t.Context())
		return errors.Is(err, ErrNoSignal)
	})
}
