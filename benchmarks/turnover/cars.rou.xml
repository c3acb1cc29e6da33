<routes>
    <vType id="car" tau="0.1" sigma="0" speedDev="0"/>
    <route id="along" edges="road"/>
    <flow id="car" type="car" route="along" end="1e5" period="0.5" departPos="2900" departSpeed="25"/>
</routes>
