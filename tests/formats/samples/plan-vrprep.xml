<?xml version="1.0" encoding="UTF-8"?>
<solution instance="valley">
  <route id="0">
    <sequence>
      <node id="0"/>
      <node id="1"/>
      <node id="3"><wait>0</wait><charge>3.5</charge></node>
      <node id="0"/>
    </sequence>
    <start_time>0.0</start_time>
  </route>
  <route id="1"><depot id="0"/><station id="4"/><customer id="2"/><depot id="0"/></route>
</solution>
