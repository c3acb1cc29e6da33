<routes>
    <vType id="car" speedDev="0"/>
    <flow id="car" type="car" from="before" to="after" end="3600" period="exp(0.1)" departSpeed="max"/>
</routes>
