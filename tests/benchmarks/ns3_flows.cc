// UDP flows over 802.11b ad hoc, routed by DSDV or AODV, between nodes that follow an ns-2
// movement file. Prints the processor seconds of the simulation, the packets sent and those
// delivered. ns3.py builds and runs it.

#include <ns3/aodv-helper.h>
#include <ns3/core-module.h>
#include <ns3/dsdv-helper.h>
#include <ns3/internet-stack-helper.h>
#include <ns3/ipv4-address-helper.h>
#include <ns3/ns2-mobility-helper.h>
#include <ns3/seq-ts-header.h>
#include <ns3/udp-socket-factory.h>
#include <ns3/yans-wifi-helper.h>

#include <ctime>
#include <iostream>
#include <set>
#include <sstream>

using namespace ns3;

namespace {

constexpr uint32_t PACKET_BYTES = 512;
constexpr uint16_t FIRST_PORT = 5000;

uint32_t sent = 0;
// By number, so that a packet that arrives twice counts once.
std::set<uint32_t> delivered;

void Send(Ptr<Socket> socket, Time interval) {
  SeqTsHeader header;
  header.SetSeq(sent++);
  auto packet = Create<Packet>(PACKET_BYTES - header.GetSerializedSize());
  packet->AddHeader(header);
  socket->Send(packet);
  Simulator::Schedule(interval, &Send, socket, interval);
}

void Receive(Ptr<Socket> socket) {
  while (auto packet = socket->Recv()) {
    SeqTsHeader header;
    packet->RemoveHeader(header);
    delivered.insert(header.GetSeq());
  }
}

NetDeviceContainer InstallRadios(const NodeContainer& nodes, double range) {
  YansWifiChannelHelper channel;
  channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
  channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(range));
  YansWifiPhyHelper phy;
  phy.SetChannel(channel.Create());
  WifiMacHelper mac;
  mac.SetType("ns3::AdhocWifiMac");
  // Broadcasts too go at the highest rate, which gives ns-3 the fewest collisions to work through.
  StringValue rate("DsssRate11Mbps");
  WifiHelper wifi;
  wifi.SetStandard(WIFI_STANDARD_80211b);
  wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode", rate, "ControlMode",
                               rate, "NonUnicastMode", rate);
  return wifi.Install(phy, mac, nodes);
}

void InstallRouting(const NodeContainer& nodes, const std::string& protocol) {
  InternetStackHelper stack;
  stack.SetIpv6StackInstall(false);
  if (protocol == "dsdv") {
    stack.SetRoutingHelper(DsdvHelper());
  } else if (protocol == "aodv") {
    stack.SetRoutingHelper(AodvHelper());
  } else {
    NS_FATAL_ERROR("the protocol must be dsdv or aodv, not " << protocol);
  }
  stack.Install(nodes);
}

}  // namespace

int main(int argc, char* argv[]) {
  std::string movement, flows, protocol;
  uint32_t count = 0;
  double seconds = 0, rate = 0, range = 0;
  CommandLine line;
  line.AddValue("movement", "An ns-2 movement file", movement);
  line.AddValue("nodes", "How many nodes it has", count);
  line.AddValue("seconds", "How long to simulate", seconds);
  line.AddValue("flows", "Sources and destinations, as in 0:1,2:3", flows);
  line.AddValue("rate", "Packets a second in each flow", rate);
  line.AddValue("range", "The longest link", range);
  line.AddValue("protocol", "dsdv or aodv", protocol);
  line.Parse(argc, argv);

  NodeContainer nodes(count);
  Ns2MobilityHelper(movement).Install();
  auto radios = InstallRadios(nodes, range);
  InstallRouting(nodes, protocol);
  auto addresses = Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(radios);

  auto phase = CreateObject<UniformRandomVariable>();
  std::istringstream pairs(flows);
  uint32_t source, destination;
  char mark;
  for (uint16_t port = FIRST_PORT; pairs >> source >> mark >> destination; ++port, pairs >> mark) {
    auto sink = Socket::CreateSocket(nodes.Get(destination), UdpSocketFactory::GetTypeId());
    sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), port));
    sink->SetRecvCallback(MakeCallback(&Receive));
    auto socket = Socket::CreateSocket(nodes.Get(source), UdpSocketFactory::GetTypeId());
    socket->Connect(InetSocketAddress(addresses.GetAddress(destination), port));
    // Flows that all sent at the same instant would collide every time.
    Simulator::ScheduleWithContext(source, Seconds(phase->GetValue(0, 1 / rate)), &Send, socket,
                                   Seconds(1 / rate));
  }

  Simulator::Stop(Seconds(seconds));
  auto before = std::clock();
  Simulator::Run();
  double taken = double(std::clock() - before) / CLOCKS_PER_SEC;
  std::cout << taken << ' ' << sent << ' ' << delivered.size() << std::endl;
  Simulator::Destroy();
}
