package broker_test

import (
	"testing"

	"github.com/dbsd-project/dbsd/internal/mqtt/mqtttest"
)

// agreed are exchanges that the specifications prescribe or allow, and on which Mosquitto agrees.
var agreed = map[string]string{
	"MQTT 3.1":                      `a > 10 'MQIsdp 03 02 003c 'a; a < 20 00 00; a quiet`,
	"3.1 omits a flagged login":     `a > 10 'MQIsdp 03 c2 003c 'a; a < 20 00 00`,
	"an empty password":             `a > 10 'MQTT 04 c2 003c 'a 'jane '; a < 20 00 00; b > 10 'MQTT 05 c2 003c {} 'b 'jane '; b < 20 00 00 ...`,
	"an empty user name":            `a > 10 'MQTT 04 c2 003c 'a ' '; a < 20 00 00`,
	"a password alone in 5":         `a > 10 'MQTT 05 42 003c {} 'a 'token; a < 20 00 00 ...`,
	"a password alone in 3.1.1":     `a > 10 'MQTT 04 42 003c 'a 'token; a closed`,
	"no client id":                  `a > 10 'MQTT 04 02 003c '; a < 20 00 00; b > 10 'MQTT 04 02 003c '; b < 20 00 00; a quiet`,
	"no client id, lasting":         `a > 10 'MQTT 04 00 003c '; a < 20 00 02; a closed`,
	"no client id in 5":             `a > 10 'MQTT 05 00 003c {} '; a < 20 00 00 ...`,
	"an unknown level":              `a > 10 'MQTT 06 02 003c 'a; a < 20 00 01; a closed`,
	"an unknown protocol":           `a > 10 'AMQP 04 02 003c 'a; a closed`,
	"the reserved flag":             `a > 10 'MQTT 04 03 003c 'a; a closed`,
	"an authentication method":      `a > 10 'MQTT 05 02 003c {15,'SCRAM} 'a; a < 20 00 8c ...; a closed`,
	"no CONNECT":                    `a > c0; a closed`,
	"two CONNECTs":                  `a 3; a > 10 'MQTT 04 02 003c 'a; a closed`,
	"silence":                       `a > 10 'MQTT 04 02 0001 'a; a < 20 00 00; a closed`,
	"a user property at QoS 1":      `a 5; a > 82 0001 {} 't 04; a < 90 0001 {} 00; b 5; b > 32 't 0007 {26,'k,'v} =x; b < 40 0007`,
	"properties are passed on":      `a 5; a > 82 0001 {} 't 00; a < 90 0001 {} 00; a > 30 't {0101,03,'json,08,'r,09,'c,26,'k,'v} =x; a < 30 't {0101,03,'json,08,'r,09,'c,26,'k,'v} =x`,
	"but not to 3.1.1":              `a 3; a > 82 0001 't 00; a < 90 0001 00; b 5; b > 30 't {26,'k,'v} =x; a < 30 't =x`,
	"a wildcard in a topic":         `a 3; a > 30 't/+ =x; a closed`,
	"an empty topic":                `a 3; a > 30 ' =x; a closed`,
	"a topic that is not UTF-8":     `a 3; a > 30 0002c328 =x; a closed; b 5; b > 30 00026100 {} =x; b closed`,
	"QoS 3":                         `a 3; a > 36 't 0001 =x; a closed`,
	"packet id 0":                   `a 3; a > 32 't 0000 =x; a closed`,
	"SUBSCRIBE with wrong flags":    `a 3; a > 80 0001 't 00; a closed`,
	"SUBSCRIBE without a filter":    `a 3; a > 82 0001; a closed`,
	"SUBSCRIBE at QoS 3":            `a 3; a > 82 0001 't 03; a closed`,
	"wildcards":                     `a 3; a > 82 0001 'x/# 00 '+/+/z 00; a < 90 0001 00 00; a > 30 'x =1; a < 30 'x =1; a > 30 '//z =2; a < 30 '//z =2; a > 30 'y/z =3; a quiet`,
	"no wildcard for $":             `a 3; a > 82 0001 '# 00 '+/x 00; a < 90 0001 00 00; a > 30 '$a/x =1; a quiet`,
	"the lower QoS counts":          `a 3; a > 82 0001 't 01; a < 90 0001 01; b 3; b > 34 't 0009 =x; b < 50 0009; b > 62 0009; b < 70 0009; a < 32 't 0001 =x`,
	"overlapping filters":           `a 3; a > 82 0001 't/# 00 't/+ 00; a < 90 0001 00 00; a > 30 't/u =x; a < 30 't/u =x; a quiet`,
	"UNSUBSCRIBE":                   `a 5; a > 82 0001 {} 't 00; a < 90 0001 {} 00; a > a2 0002 {} 't 'u; a < b0 0002 {} 00 11; a > 30 't {} =x; a quiet`,
	"an unknown PUBREL":             `a 3; a > 62 0005; a < 70 0005`,
	"no local":                      `a 5; a > 82 0001 {} 't 04; a < 90 0001 {} 00; a > 30 't {} =x; a quiet`,
	"retain as published":           `a 5; a > 82 0001 {} 't 08; a < 90 0001 {} 00; a > 31 't {} =x; a < 31 't {} =x`,
	"a subscription's id":           `a 5; a > 82 0001 {0b07} 't 00; a < 90 0001 {} 00; a > 30 't {} =x; a < 30 't {0b07} =x`,
	"a topic alias":                 `a 5; a > 82 0001 {} 't 00; a < 90 0001 {} 00; a > 30 't {230001} =x; a < 30 't {} =x; a > 30 ' {230001} =y; a < 30 't {} =y`,
	"an unknown topic alias":        `a 5; a > 30 ' {230002} =x; a closed`,
	"a short DISCONNECT":            `a 5; a > e0; a closed`,
	"a take-over":                   `a 3; b > 10 'MQTT 04 02 003c 'a; b < 20 00 00; a closed; b quiet`,
	"a bridge gets no echo":         `a > 10 'MQTT 84 02 003c 'a; a < 20 00 00; a > 82 0001 't 00; a < 90 0001 00; a > 30 't =x; a quiet`,
	"a bridge's will":               `a > 10 'MQTT 84 2c 003c 'a '$SYS/broker/connection/a/state '0; a < 20 00 00`,
	"a will on a wildcard":          `a > 10 'MQTT 04 06 003c 'a 'w/# 'x; a closed`,
	"an empty will":                 `b 3; b > 82 0001 'w 00; b < 90 0001 00; a > 10 'MQTT 04 06 003c 'a 'w '; a < 20 00 00; a drop; b < 30 'w`,
	"no will after DISCONNECT":      `b 3; b > 82 0001 'w 00; b < 90 0001 00; a > 10 'MQTT 04 06 003c 'a 'w 'x; a < 20 00 00; a > e0; a closed; b quiet`,
	"a will asked for at the end":   `b 3; b > 82 0001 'w 00; b < 90 0001 00; a > 10 'MQTT 05 06 003c {} 'a {} 'w 'x; a < 20 00 00 ...; a > e0 04; b < 30 'w =x`,
	"the subscriber's packet limit": `a > 10 'MQTT 05 02 003c {2700000020} 'a; a < 20 00 00 ...; a > 82 0001 {} 't 00; a < 90 0001 {} 00; b 3; b > 30 't =0123456789012345678901234567890123456789; b > 30 't =y; a < 30 't {} =y`,
	"retained messages": `a 3; a > 31 't =x; a > 31 'u =y; a > 31 'u; a quiet
		b 3; b > 82 0001 '+ 00; b < 90 0001 00; b < 31 't =x; b quiet; a > 31 't =z; b < 30 't =z`,
	"retain handling": `a 5; a > 31 't {} =x; a > 82 0001 {} 't 20; a < 90 0001 {} 00; a > 82 0002 {} 't 10; a < 90 0002 {} 00; a quiet
		a > 82 0003 {} 't 00; a < 90 0003 {} 00; a < 31 't {} =x`,
	"a retained message expires": `a 5; a > 31 't {0200000001} =x; a wait 2100; a > 82 0001 {} 't 00; a < 90 0001 {} 00; a quiet`,
	"QoS 2 arrives once": `a 3; a > 82 0001 't 00; a < 90 0001 00
		b 5; b > 34 't 0009 {} =x; b < 50 0009; b > 3c 't 0009 {} =x; b < 50 0009; b > 62 0009; b < 70 0009
		a < 30 't =x; a quiet`,
	"receipts have their short form": `a 5; a > 82 0001 {} 't 02; a < 90 0001 {} 02; b 3; b > 34 't 0001 =x; b < 50 0001; b > 62 0001
		a < 34 't 0001 {} =x; a > 50 0001; a < 62 0001`,
	"each way has its own packet ids": `a 3; a > 82 0001 't 02; a < 90 0001 02; b 3; b > 34 't 0001 =x; b < 50 0001; b > 62 0001; b < 70 0001
		a < 34 't 0001 =x; a > 34 'u 0001 =y; a < 50 0001; a > 50 0001; a < 62 0001; a > 70 0001; a > 62 0001; a < 70 0001`,
	"the receive maximum": `a > 10 'MQTT 05 02 003c {210001} 'a; a < 20 00 00 ...; a > 82 0001 {} 't 01; a < 90 0001 {} 01
		b 3; b > 32 't 0001 =x; b < 40 0001; b > 32 't 0002 =y; b < 40 0002; a < 32 't 0001 {} =x; a quiet; a > 40 0001; a < 32 't 0002 {} =y`,
	"a lasting session": `a > 10 'MQTT 04 00 003c 'a; a < 20 00 00; a > 82 0001 't 01; a < 90 0001 01
		b 3; b > 32 't 0001 =x; b < 40 0001; a < 32 't 0001 =x; a > e0; a closed; a drop; b > 30 't =lost; b > 32 't 0002 =y; b < 40 0002
		a > 10 'MQTT 04 00 003c 'a; a < 20 01 00; a < 3a 't 0001 =x; a < 32 't 0002 =y; a drop
		a 3; b > 30 't =z; a quiet`,
	"a delayed will": `b 3; b > 82 0001 'w 00; b < 90 0001 00
		a > 10 'MQTT 05 04 003c {110000003c} 'a {180000003c} 'w 'x; a < 20 00 00 ...; a drop; b quiet
		a > 10 'MQTT 05 04 003c {110000003c} 'a {1800000001} 'w 'y; a < 20 01 00 ...; b quiet; a drop; b < 30 'w =y`,
	"a shared subscription": `a 3; a > 82 0001 '$share/g/t 00; a < 90 0001 00; c 3; c > 30 't =1; a < 30 't =1
		b 3; b > 82 0001 '$share/g/t 00; b < 90 0001 00; c > 30 't =2; c > 30 't =2; a < 30 't =2; b < 30 't =2; a quiet; b quiet`,
}

func TestTheBrokerAgreesWithMosquitto(t *testing.T) {
	for name, script := range agreed {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			t.Run("embedded", func(t *testing.T) { play(t, start(t, 10).Addr(), script) })
			t.Run("mosquitto", func(t *testing.T) {
				play(t, "127.0.0.1:"+mqtttest.StartMosquitto(t, mqtttest.Options{}).Port, script)
			})
		})
	}
}
