<?xml version="1.0"?>
<!-- Resamples by 3/2. The mixer keeps state, and the sink returns credits to the source. -->
<sdf3 type="sdf" version="1.0">
  <applicationGraph name="resampler">
    <sdf name="resampler" type="resampler">
      <actor name="source" type="source">
        <port name="credit" type="in" rate="3"/>
        <port name="out" type="out" rate="3"/>
      </actor>
      <actor name="mixer" type="mixer">
        <port name="in" type="in" rate="2"/>
        <port name="out" type="out" rate="2"/>
        <port name="old" type="in" rate="1"/>
        <port name="new" type="out" rate="1"/>
      </actor>
      <actor name="sink" type="sink">
        <port name="in" type="in" rate="6"/>
        <port name="credit" type="out" rate="6"/>
      </actor>
      <channel name="samples" srcActor="source" srcPort="out" dstActor="mixer" dstPort="in"/>
      <channel name="state" srcActor="mixer" srcPort="new" dstActor="mixer" dstPort="old" initialTokens="1"/>
      <channel name="mixed" srcActor="mixer" srcPort="out" dstActor="sink" dstPort="in"/>
      <channel name="credits" srcActor="sink" srcPort="credit" dstActor="source" dstPort="credit" initialTokens="12"/>
    </sdf>
    <sdfProperties>
      <actorProperties actor="source"><processor type="cpu" default="true"><executionTime time="10"/></processor></actorProperties>
      <actorProperties actor="mixer"><processor type="cpu" default="true"><executionTime time="20"/></processor></actorProperties>
      <actorProperties actor="sink"><processor type="cpu" default="true"><executionTime time="35"/></processor></actorProperties>
      <channelProperties channel="samples"><tokenSize sz="16"/></channelProperties>
      <channelProperties channel="mixed"><tokenSize sz="16"/></channelProperties>
    </sdfProperties>
  </applicationGraph>
</sdf3>
