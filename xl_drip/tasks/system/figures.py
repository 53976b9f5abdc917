"""The label and kind of every result and table column of a system."""

from xl_drip.design import units as u
from xl_drip.tasks import figures as shared
from xl_drip.tasks.figures import Figure

TRIAL = {
    "outlets_per_plant": Figure("Outlets per plant, e", u.NUMBER),
    "wetted_area": Figure("Area wetted, Pw", u.PERCENT),
    "max_net_depth": Figure("Greatest net depth, Fmn", u.DEPTH),
    "peak_transpiration": Figure("Peak transpiration, Td", u.DAILY_DEPTH),
    "max_interval": Figure("Longest interval", u.DAYS),
    "net_depth": Figure("Net depth, Fn", u.DEPTH),
    "leaching": Figure("Leaching requirement, LRt", u.FRACTION),
    "yield_loss": Figure("Yield lost to salt, Y", u.PERCENT),
    "gross_depth": Figure("Gross depth, Fg", u.DEPTH),
    "plant_volume": Figure("Gross volume a plant", u.DAILY_VOLUME),
    "trial_time": Figure("Application time at the rated flow", u.DAILY_HOURS),
}
FINAL = {
    "application_time": Figure("Application time, Ta", u.DAILY_HOURS),
    "average_flow": Figure("Average emitter flow, qa", u.EMITTER_FLOW),
    "emitter_head": Figure("Average emitter head, ha", u.HEAD),
    "allowable_head_variation": Figure("Allowable variation in a block, ΔHs", u.HEAD),
    "periods": Figure("Application times in the hours available", u.NUMBER),
    "stations": Figure("Stations, N", u.COUNT),
    "daily_operation": Figure("Daily operating time", u.DAILY_HOURS),
    "area": Figure("Field area, A", u.FIELD_AREA),
    "system_capacity": Figure("System capacity, Qs", u.SYSTEM_FLOW),
    "capacity_estimate": Figure("Capacity from the area", u.SYSTEM_FLOW),
    "seasonal_efficiency": Figure("Seasonal efficiency, Es", u.FRACTION),
    "seasonal_depth": Figure("Seasonal net depth, Fan", u.DEPTH),
    "seasonal_volume": Figure("Gross seasonal volume, Vi", u.STORAGE),
    "seasonal_hours": Figure("Seasonal operating time, Qt", u.HOURS),
    "emitters": Figure("Emitters", u.COUNT),
    "eu": Figure("Final emission uniformity, EU", u.FRACTION),
    "eu_estimate": Figure("The handbook's estimate of EU", u.FRACTION),
    "du": Figure("Distribution uniformity, DU", u.FRACTION),
    "gross_rate": Figure("Gross application rate", u.HOURLY_DEPTH),
    "net_rate": Figure("Net application rate", u.HOURLY_DEPTH),
    "daily_application": Figure("Net daily application", u.DAILY_DEPTH),
    "max_daily_application": Figure("Greatest net daily application", u.DAILY_DEPTH),
}
MAIN_LINE = {
    "critical_inlet": Figure("Critical inlet"),
    "mainline_head": Figure("Friction and elevation to it, Hfe", u.HEAD),
    "crf": Figure("Capital recovery factor, CRF", u.NUMBER),
    "eae": Figure("Energy escalation factor, EAE", u.NUMBER),
    "water_power_cost": Figure("Yearly cost of water power, Cwhp", u.PRICE_PER_POWER),
    "mainline_cost": Figure("Cost of main-line pipe", u.MONEY),
    "annual_cost": Figure("Yearly cost of that pipe and all energy", u.MONEY),
}
PUMP = {
    "tdh": Figure("Total dynamic head, TDH", u.HEAD),
    "pump_pressure": Figure("Pressure at the pump's outlet", u.PRESSURE),
    "brake_power": Figure("Brake power", u.POWER),
    "electrical_power": Figure("Electrical power", u.POWER),
    "seasonal_energy": Figure("Energy in a season", u.ENERGY),
    "energy_cost": Figure("Its cost at today's price", u.MONEY),
    "surge": Figure("Surge from a sudden stop", u.PRESSURE),
    "peak_pressure": Figure("Working pressure and surge", u.PRESSURE),
    "rating_margin": Figure("Pipe rating less that", u.PRESSURE),
}
FILTRATION = {
    "filter_mesh": Figure("Filter mesh", u.COUNT),
    "filter_opening": Figure("Its openings", u.PARTICLE),
    "silica_number": Figure("Crushed silica, number", u.COUNT),
    "screens": Figure("Round flat screens", u.COUNT),
    "screen_diameter": Figure("Screen diameter", u.DEPTH),
    "screen_riser": Figure("Screen riser diameter", u.DEPTH),
    "settling_velocity": Figure("Settling velocity", u.SETTLING_SPEED),
    "basin_area": Figure("Settling basin area", u.AREA),
    "basin_width": Figure("Basin width", u.LENGTH),
    "basin_length": Figure("Basin length", u.LENGTH),
    "basin_depth": Figure("Basin depth", u.LENGTH),
    "least_filter_diameter": Figure("Least sand filter diameter", u.DEPTH),
    "filter_diameter": Figure("Sand filter diameter", u.DEPTH),
    "backflush_inlet_pressure": Figure("Inlet pressure to backflush", u.PRESSURE),
    "removal_efficiency": Figure("Removal efficiency", u.FRACTION),
}
INJECTION = {
    "fertilizer_injection": Figure("Fertilizer injection rate", u.INJECTION),
    "tank_size": Figure("Fertilizer tank, for the whole field", u.VOLUME),
    "chlorine_injection": Figure("Chlorine injection rate", u.INJECTION),
    "acid_injection": Figure("Acid injection rate", u.INJECTION),
}
MATERIALS = {"materials_cost": Figure("Cost of the priced items", u.MONEY)}
FIGURES = TRIAL | FINAL | MAIN_LINE | PUMP | FILTRATION | INJECTION | MATERIALS

COLUMNS = shared.COLUMNS | {
    "block": Figure("Block"),
    "count": Figure("Like blocks", u.COUNT),
    "node": Figure("Node"),
    "station": Figure("Station", u.COUNT),
    "sizes": Figure("Manifold, rows x bore"),
    "flow": Figure("Flow", u.SYSTEM_FLOW),
    "eu": Figure("EU", u.FRACTION),
    "inlet_head": Figure("Inlet head", u.HEAD),
    "mainline_head": Figure("Main-line head", u.HEAD),
    "spare_head": Figure("Spare head", u.HEAD),
    "section": Figure("Section"),
    "length": Figure("Length", u.LENGTH),
    "chosen": Figure("Size is"),
    "gradient": Figure("Friction slope, J", u.PERCENT),
    "friction_head": Figure("Friction", u.HEAD),
    "smaller_bore": Figure("Smaller bore", u.BORE),
    "item": Figure("Item"),
    "head": Figure("Head", u.HEAD),
    "source": Figure("Source"),
    "blocks": Figure("Blocks"),
    "area": Figure("Area", u.FIELD_AREA),
    "start": Figure("Starts at", u.HOURS),
    "duration": Figure("Runs for", u.HOURS),
    "volume": Figure("Water a set", u.VOLUME),
    "amount": Figure("Amount", u.WHOLE),
    "unit": Figure("Unit"),
    "price": Figure("Unit price", u.NUMBER),
    "cost": Figure("Cost", u.MONEY),
}
