<routes>
    <flow id="east" from="wc" to="ce" end="3600" period="exp(0.11)" departSpeed="max"/>
    <flow id="west" from="ec" to="cw" end="3600" period="exp(0.11)" departSpeed="max"/>
    <flow id="north" from="sc" to="cn" end="3600" period="exp(0.06)" departSpeed="max"/>
    <flow id="south" from="nc" to="cs" end="3600" period="exp(0.06)" departSpeed="max"/>
</routes>
