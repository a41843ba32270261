<?xml version="1.0" encoding="UTF-8"?>
<instance>
  <info><dataset>our own</dataset><name>valley</name></info>
  <network>
    <nodes>
      <node id="0" type="0"><cx>0</cx><cy>0</cy></node>
      <node id="1" type="1"><cx>60</cx><cy>0</cy></node>
      <node id="2" type="1"><cx>30</cx><cy>-40.5</cy></node>
      <node id="3" type="2"><cx>30</cx><cy>0</cy><custom><cs_type>slow</cs_type></custom></node>
      <node id="4" type="2"><cx>5</cx><cy>9</cy><custom><cs_type>fast</cs_type></custom></node>
    </nodes>
    <euclidean/>
    <decimals>14</decimals>
  </network>
  <fleet>
    <vehicle_profile type="0">
      <departure_node>0</departure_node>
      <arrival_node>0</arrival_node>
      <max_travel_time>9</max_travel_time>
      <speed_factor>50</speed_factor>
      <custom>
        <consumption_rate>0.5</consumption_rate>
        <battery_capacity>64</battery_capacity>
        <charging_functions>
          <function cs_type="slow">
            <breakpoint><battery_level>0</battery_level><charging_time>0</charging_time></breakpoint>
            <breakpoint><battery_level>48</battery_level><charging_time>3</charging_time></breakpoint>
            <breakpoint><battery_level>56</battery_level><charging_time>4</charging_time></breakpoint>
            <breakpoint><battery_level>64</battery_level><charging_time>6.5</charging_time></breakpoint>
          </function>
          <function cs_type="fast">
            <breakpoint><battery_level>32</battery_level><charging_time>0.5</charging_time></breakpoint>
            <breakpoint><battery_level>64</battery_level><charging_time>1</charging_time></breakpoint>
          </function>
        </charging_functions>
      </custom>
    </vehicle_profile>
  </fleet>
  <requests>
    <request id="1" node="1"><service_time>0.5</service_time></request>
    <request id="2" node="2"><service_time>0.25</service_time></request>
  </requests>
</instance>
