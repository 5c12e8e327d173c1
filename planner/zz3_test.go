package planner_test
import ("testing";"syscall";"context";"encoding/json";"os";"fmt";"strings";"strconv"
"github.com/dbsd-project/dbsd/planner"

)
type zc struct{n string; s planner.Scenario}
func zset(t *testing.T,k string)(r []zc){
 add:=func(n int,f func(uint64)planner.Scenario){for i:=range n {r=append(r,zc{fmt.Sprint(k,i),f(uint64(i+100))})}}
 switch k{
 case "p": add(16,func(i uint64)planner.Scenario{return paperLike(i,10,3)})
 case "f": add(15,func(i uint64)planner.Scenario{return fieldLike(i,12,3)})
 case "g": add(10,func(i uint64)planner.Scenario{return fieldLike(i,20,4)}); r=append(r,zc{"fb",references(t,"place-field-b")[0].Scenario})
 case "h": f,g:=zset(t,"f"),zset(t,"g"); r=[]zc{f[7],f[14],g[1],g[4],g[9],g[6],g[10]}
 case "t": add(6,func(i uint64)planner.Scenario{return paperLike(i,50,5)})
 case "e": add(3,func(i uint64)planner.Scenario{return crowdLike(i,200,8)}); r=append(r,zc{"ev",references(t,"place-event")[0].Scenario})
 case "c": r=append(r,zc{"ci",references(t,"place-city")[0].Scenario})
 case "l": add(10,func(i uint64)planner.Scenario{return liveLike(i,12+int(i%4)*6)})
 }
 return}
func TestY(t *testing.T){
 best:=map[string]float64{}; b,_:=os.ReadFile("/tmp/w/planner-best.json"); json.Unmarshal(b,&best)
 defer func(){b,_=json.Marshal(best); os.WriteFile("/tmp/w/planner-best.json",b,0o644)}()
 n,_:=strconv.Atoi(os.Getenv("N")); 
 for _,cfg:=range strings.Split(os.Getenv("CFG")," "){ warm:=cfg=="w"
  for _,k:=range os.Getenv("K"){ cs:=zset(t,string(k)); c:=cpu()
   var sum float64; lo,bad,cnt:=100.0,[]string{},0
   for _,z:=range cs { al:=z.s; al.Drones=nil; ap,_:=planner.Allocate(context.Background(),al)
    var os []float64
    for seed:=range n { p,err:=planner.Place(context.Background(),z.s,planner.Settings{Seed:uint64(seed),Workers:1,Warm:warm}); if err!=nil{t.Fatal(err)}
     os=append(os,p.Objective); best[z.n]=max(best[z.n],p.Objective)}
    for _,o:=range os { q:=100*(o-ap.Objective)/(best[z.n]-ap.Objective); sum+=q; cnt++; lo=min(lo,q); if q<99.5{bad=append(bad,fmt.Sprintf("%s:%.1f",z.n,q))}}
   }
   fmt.Printf("%-26s %c mean %.3f min %.2f %.1fms ev %d pass %d %v bad %d/%d %.8v\n",cfg,k,sum/float64(cnt),lo,(cpu()-c)/float64(cnt),0,0,0,len(bad),cnt,bad[:min(len(bad),7)])
  }}
}

func TestX(t *testing.T){
 s:=wild(502); p:=allocate(t,s); fmt.Println(len(s.Terminals),len(s.Drones),p.ServedMbps,p.GapMbps,p.Limit,p.UnmetFloors,p.ElapsedMs,bound(p),p.Objective)
 for _,k:=range []int{12,20,30,50,100,200}{ var worst,tail,sum float64; lim:=0
  for i:=range uint64(120){ s:=crowdLike(i,k,3+int(i%4)); if i%2==0{s=paperLike(i,k,3+int(i%3))}; if i%3==0 {for j:=range s.Drones{s.Drones[j].Position=s.Drones[j].Position.Scale(0.4).AtHeight(200)}}
   p,_:=planner.Allocate(t.Context(),s); worst=max(worst,1-p.ServedMbps/ *p.BoundMbps); tail=max(tail,p.ElapsedMs); sum+=p.ElapsedMs; if p.Stopped!="optimal"{lim++}}
  fmt.Println(k,worst,tail,sum/120,lim)}
}
func cpu() float64 { var r syscall.Rusage; syscall.Getrusage(0,&r); return float64(r.Utime.Nano()+r.Stime.Nano())/1e6 }
